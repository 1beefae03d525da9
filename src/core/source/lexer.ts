import { anyOf } from "#core/text/patterns.ts";
import type { Language } from "./languages.ts";

/** A source text three ways. Each is as long as the text and has its line ends, so positions carry over. */
export interface Masks {
  /** Without comments, and with the insides of strings as `_`. */
  code: string;
  /** Without comments. */
  strings: string;
  /** The comments alone. */
  comments: string;
}

interface Token {
  kind: "comment" | "string";
  open: RegExp;
  /** Without it, the token ends with its line. `$1` stands for the group in `open`. */
  close?: string;
  multiline?: boolean;
  /** A backslash escapes nothing. */
  raw?: boolean;
}

const SLASHES: Token[] = [
  { kind: "comment", open: /\/\// },
  { kind: "comment", open: /\/\*/, close: "*/", multiline: true, raw: true },
];
const HASH: Token = { kind: "comment", open: /(?<![^\s;)])#/ };
const QUOTES: Token = { kind: "string", open: /(["'])/, close: "$1" };
const LONG_QUOTES: Token = { ...QUOTES, multiline: true };
const TRIPLE_QUOTES: Token = { kind: "string", open: /("{3}|'{3})/, close: "$1", multiline: true };
const HEREDOC: Token = {
  kind: "string",
  open: /<<[<~-]?["']?([A-Z][A-Z_]{1,30})\b["']?/,
  close: "$1",
  multiline: true,
  raw: true,
};
const REGEX: Token = { kind: "string", open: /\/(?<=(?:^|[=(,:[!&|?{;]|return|=>)[ \t]{0,40}\/)(?![ >])/, close: "/" };

const SYNTAX: Record<Language, Token[]> = {
  js: [...SLASHES, QUOTES, { kind: "string", open: /`/, close: "`", multiline: true }, REGEX],
  python: [{ kind: "comment", open: /#/ }, TRIPLE_QUOTES, QUOTES],
  go: [...SLASHES, QUOTES, { kind: "string", open: /`/, close: "`", multiline: true, raw: true }],
  rust: [
    ...SLASHES,
    { kind: "string", open: /\br(#{0,8})"/, close: '"$1', multiline: true, raw: true },
    { kind: "string", open: /"/, close: '"', multiline: true },
    { kind: "string", open: /'(?=\\|.')/, close: "'" },
  ],
  jvm: [...SLASHES, TRIPLE_QUOTES, QUOTES],
  csharp: [
    ...SLASHES,
    TRIPLE_QUOTES,
    { kind: "string", open: /@\$?"/, close: '"', multiline: true, raw: true },
    QUOTES,
  ],
  ruby: [HASH, { kind: "comment", open: /^=begin/, close: "=end", multiline: true }, HEREDOC, QUOTES, REGEX],
  php: [...SLASHES, { kind: "comment", open: /#(?!\[)/ }, HEREDOC, LONG_QUOTES],
  c: [
    ...SLASHES,
    { kind: "string", open: /\bR"(\w{0,16})\(/, close: ')$1"', multiline: true, raw: true },
    { kind: "string", open: /"/, close: '"' },
    // Between digits, an apostrophe only groups them.
    { kind: "string", open: /'(?=\\|.')/, close: "'" },
  ],
  swift: [...SLASHES, TRIPLE_QUOTES, { kind: "string", open: /"/, close: '"' }],
  elixir: [HASH, TRIPLE_QUOTES, QUOTES],
  shell: [HASH, HEREDOC, QUOTES],
  yaml: [HASH, QUOTES],
  make: [HASH, QUOTES],
  json: [...SLASHES, QUOTES],
  ini: [{ kind: "comment", open: /(?<!\S)#|^;/ }, QUOTES],
  xml: [{ kind: "comment", open: /<!--/, close: "-->", multiline: true, raw: true }],
  list: [HASH],
};

/** Tells code from comments and strings, well enough for patterns and in one pass. */
export function mask(text: string, language: Language): Masks {
  const tokens = SYNTAX[language].map((token) => ({ ...token, open: new RegExp(token.open.source, "my") }));
  const anyOpening = anyOf(
    tokens.map(({ open }) => open),
    "gm",
  );
  const masks: Masks = { code: "", strings: "", comments: "" };
  let done = 0;

  const emit = (end: number, kind?: Token["kind"]) => {
    const piece = text.slice(done, end);
    const blank = piece.replace(/[^\n]+/g, (run) => " ".repeat(run.length));
    masks.code += kind === "string" ? blank.replaceAll(" ", "_") : kind ? blank : piece;
    masks.strings += kind === "comment" ? blank : piece;
    masks.comments += kind === "comment" ? piece : blank;
    done = end;
  };

  for (let found = anyOpening.exec(text); found; found = anyOpening.exec(text)) {
    for (const token of tokens) {
      token.open.lastIndex = found.index;
      const [opening, group = ""] = token.open.exec(text) ?? [];
      if (opening === undefined) continue;
      const close = token.close?.replace("$1", group);
      const inside = found.index + opening.length;
      const end = endOf(text, inside, close, token);
      const after = close && text.startsWith(close, end) ? end + close.length : end;
      emit(token.kind === "string" ? inside : found.index);
      emit(token.kind === "string" ? end : after, token.kind);
      anyOpening.lastIndex = after;
      break;
    }
  }
  emit(text.length);
  return masks;
}

function endOf(text: string, from: number, close: string | undefined, { multiline, raw }: Token): number {
  for (let at = from; at < text.length; at++) {
    if ((close && text.startsWith(close, at)) || (!multiline && text[at] === "\n")) return at;
    if (close && !raw && text[at] === "\\") at++;
  }
  return text.length;
}
