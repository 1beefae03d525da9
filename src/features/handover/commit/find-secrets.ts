// Redacting a harmless word costs little, but a file that is left out of a commit is a fault. So these rules ask for
// more than those of `redact` do.
import { hasEveryClass, isRandom } from "#core/platform/randomness.ts";
import { isPrefixedKey, PREFIXED_KEY, VENDOR_TOKEN } from "#core/text/redact.ts";
import { vendorTokens } from "./secret-rules.ts";

export interface Secret {
  value: string;
  line: number;
  /** "a private key" */
  what: string;
}

interface Shape {
  what: string;
  /** Group 1 is context; group 2 is the secret. */
  pattern: RegExp;
  applies(value: string, context: string, isSample: boolean): boolean;
}

const PLACEHOLDER =
  /x{5}|0{8}|example|sample|your|dummy|fake|placeholder|redacted|change-?(?:me|this)|notreal|\.\.\.|[<>{}]|^[$%*]/i;
/** Somebody ran a finger along the keyboard. */
const MADE_UP = /abcde|12345|qwert|test|mock|secret|passw|token/i;
/** The marks by which this and other scanners are told that a line is fine. */
const ALLOWED = /handover:allow|gitleaks:allow|secretlint-disable|allowlist secret/;
const SAMPLE_PATH =
  /(?:^|[/._-])(?:tests?|specs?|fixtures?|testdata|mocks?|examples?|docs?|__\w+__)(?:$|[/._-])|Tests?[./]/;
const PUBLIC_NAME =
  /pub(?:lic|lishable)|site_?key|cache|hash|sha\d|digest|checksum|integrity|fingerprint|page|cursor|idempot|_id\b/i;

const isKey = (value: string): boolean => isRandom(value) && !MADE_UP.test(value);

const SHAPES: readonly Shape[] = [
  {
    what: "a private key",
    pattern:
      /(-----BEGIN [A-Z ]{0,20}PRIVATE KEY(?: BLOCK)?-----(?:[\s"'+,]|\\[rn]|[\w-]+: .*){0,40})([A-Za-z0-9+/]{30,})/g,
    applies: () => true,
  },
  {
    what: "an access token",
    pattern: VENDOR_TOKEN,
    applies: (value, _, isSample) =>
      !isSample || (value.length >= 20 && !MADE_UP.test(value) && !value.startsWith("eyJ")),
  },
  {
    what: "an access token",
    pattern: PREFIXED_KEY,
    applies: (value) => isPrefixedKey(value) && !MADE_UP.test(value.slice(-24)),
  },
  {
    what: "a password in a URL",
    pattern: /(:\/\/[^\s/:@"']{0,128}:)([^\s/@"']{6,256})(?=@(?!localhost|127\.|\S*example\b)[\w-]+[.:/])/g,
    applies: (value, _, isSample) =>
      !MADE_UP.test(value) &&
      (isSample ? value.length >= 12 && isKey(value) : /\d/.test(value) && /[a-z]/i.test(value)),
  },
  {
    what: "a key",
    pattern:
      /((?:secret|token|key|credentials?|auth|pass(?:word|wd|phrase)?)\w{0,12}["'\]]{0,2}(?:: ?\w+)?[ \t]{0,40}(?::=|=>|[:=,(])[ \t]{0,40}["'`]?|\b(?:Bearer|Basic) )([\w+/.~-]{20,200}={0,2})(?=["'`\s,;&<]|$)/gim,
    applies: (value, context, isSample) => {
      // Any map has a `key`, and a hash or an id may be its value.
      const isTelling =
        /secret|token|pass|credential|bearer|(?:api|access|private|signing|encryption|master|license|_)_?key/i.test(
          context,
        );
      const isIdentifier = /^[a-z_]+\.[a-z_]|^\.{0,2}\//i.test(value);
      return (
        isKey(value) &&
        !isIdentifier &&
        !PUBLIC_NAME.test(context) &&
        ((isTelling && !isSample) || (hasEveryClass(value) && (isTelling || (!isSample && value.length >= 32))))
      );
    },
  },
  {
    what: "a password",
    pattern:
      /((?:passw(?:or)?d|passphrase|secret)["']?[ \t]{0,40}(?::=|=>|[:=])[ \t]{0,40}["']|^[ \t]*(?:export )?\w*(?:PASSWORD|SECRET)[=:] ?)([^\s"'`]{10,64})(?=["']|$)/gim,
    applies: (value, _, isSample) =>
      !isSample && /\d/.test(value) && /[a-z]/i.test(value) && !/[(]|^[a-z_]+\.[a-z_]/i.test(value) && isKey(value),
  },
];

/** The secrets in a file's text, by a maintained list of vendors and by their shape. */
export function secretsIn(text: string, path: string): Secret[] {
  const isSample = SAMPLE_PATH.test(path);
  const found = [
    ...vendorTokens(text, path).flatMap(({ value, start, isByName }) => {
      const isMadeUp = (isSample && MADE_UP.test(value)) || (isByName && !(value.length >= 16 && isRandom(value)));
      return isMadeUp ? [] : { what: "an access token", value, start };
    }),
    ...SHAPES.flatMap(({ what, pattern, applies }) =>
      [...text.matchAll(pattern)].flatMap(({ index, 1: context = "", 2: value = "" }) => {
        const name = /[\w-]*$/.exec(text.slice(Math.max(0, index - 30), index))?.[0] ?? "";
        return applies(value, name + context, isSample) ? { what, value, start: index + context.length } : [];
      }),
    ),
  ];
  const secrets = new Map<string, Secret>();
  let [line, counted] = [1, 0];
  for (const { what, value, start } of found.sort((a, b) => a.start - b.start)) {
    for (; counted < start; counted++) if (text[counted] === "\n") line++;
    const rest = text.slice(start, start + 1000).split("\n")[0] ?? "";
    if (!PLACEHOLDER.test(value) && !ALLOWED.test(rest) && !secrets.has(value))
      secrets.set(value, { what, value, line });
  }
  return [...secrets.values()];
}
