/** What code needs to know about a line, in an HTML comment: `<!-- id:3fa9c1 cmd:"npm test" -->`. */
export type Meta = Record<string, string[]>;

const COMMENT = /(?<!\\)<!--\s((?:id|at):[^<>]*)-->/;
const PAIR = /(?<!\S)([a-z]+):("(?:[^"\\]|\\.)*"|\S+)/g;

export function splitMeta(text: string): { text: string; meta: Meta } {
  const comment = COMMENT.exec(text);
  const meta: Meta = Object.create(null);
  if (!comment) return { text, meta };
  for (const [, key = "", value = ""] of (comment[1] ?? "").matchAll(PAIR)) {
    meta[key] ??= [];
    meta[key].push(unquote(value));
  }
  const after = text.slice(comment.index + comment[0].length);
  return { text: (text.slice(0, comment.index).trimEnd() + after).trim(), meta };
}

export function renderMeta(meta: Meta): string {
  const pairs = Object.entries(meta).flatMap(([key, values]) => values.map((value) => `${key}:${quote(value)}`));
  return `<!-- ${pairs.join(" ")} -->`;
}

/** Sets the comment of a raw list item and leaves the rest as it was written. */
export function withMeta(raw: string, meta: Meta): string {
  if (COMMENT.test(raw)) return raw.replace(COMMENT, () => renderMeta(meta));
  const lineEnd = raw.search(/(?:\r\n?|\n)(?=[ \t]*(?:[\r\n]|$|[-*+] |\d+[.)] |```|~~~))|$/);
  return `${raw.slice(0, lineEnd)} ${renderMeta(meta)}${raw.slice(lineEnd)}`;
}

function quote(value: string): string {
  if (/^[^\s"<>\\`]+$/.test(value) && !value.includes("--")) return value;
  const escaped = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/[<>`\u2028\u2029]/g, escaped);
}

function unquote(value: string): string {
  if (!value.startsWith('"')) return value;
  try {
    return String(JSON.parse(value));
  } catch {
    return value; // Damaged by hand. The visible text of the line is unaffected.
  }
}
