import { hasEveryClass, isRandom, isRandomInPieces } from "#core/platform/randomness.ts";
import { mapStrings } from "./json.ts";
import { anyOf } from "./patterns.ts";

export const REDACTED = "[REDACTED]";

/** Tokens that announce themselves. Lengths are loose, so that a token pasted in part is caught too. */
const VENDOR_TOKENS = [
  /sk-(?:ant|proj|svcacct|admin|or)-[\w-]{16,}/,
  /sk-(?=[A-Za-z_]{0,64}\d)\w{20,}/,
  /(?:sk|rk)_(?:live|test)_\w{16,}|whsec_\w{20,}/,
  /gh[pousr]_[A-Za-z0-9]{20,}|github_pat_\w{20,}|gl(?:pat|rt|dt|ptt)-[\w-]{16,}/,
  /(?:AKIA|ASIA|ABIA|ACCA)[A-Z0-9]{16}\b/,
  /xox[abeprs]-[\w-]{10,}|xapp-\d-[\w-]{10,}|hooks\.slack\.com\/services\/[\w/]{20,}/,
  /AIza[\w-]{30,}|ya29\.[\w-]{20,}|GOCSPX-[\w-]{20,}/,
  /npm_[A-Za-z0-9]{30,}|pypi-Ag[\w-]{30,}|hf_[A-Za-z0-9]{30,}|dckr_pat_[\w-]{20,}/,
  /SG\.[\w-]{16,64}\.[\w-]{16,}|shp(?:at|ca|pa|ss)_[A-Za-z0-9]{30,}|lin_api_\w{30,}/,
  /do[por]_v1_[a-f0-9]{40,}|sbp_[a-f0-9]{30,}|(?:gsk_|xai-|ntn_)[A-Za-z0-9]{40,}|(?:hvs\.|ops_ey|sntry[su]_)[\w-]{30,}/,
  /(?:glsa|glc|figd|vc[pikar])_[\w+/=-]{24,}|dapi[a-f0-9]{32}|AGE-SECRET-KEY-1[A-Z0-9]{50,}|\d{8,10}:AA[\w-]{33}/,
  /eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]*/,
];

export const VENDOR_TOKEN = new RegExp(`(^|[^A-Za-z0-9_-]|\\\\n)(${anyOf(VENDOR_TOKENS).source})`, "g");

const TELLING_WORD = "[sa]k|pat|key|apikey|tok|token|sec|secret|priv|private|auth|access";
const KEY_PREFIX = `(?:[a-z0-9]{1,12}[_-]){0,2}?(?:(${TELLING_WORD})|api|live|prod)[_-]`;
const KEY_PARTS = new RegExp(`^${KEY_PREFIX}(.{24,})`, "i");

/** A vendor that no list has: a prefix that says what it is, as in `acme_live_…`, and a long run. See `isPrefixedKey`. */
export const PREFIXED_KEY = new RegExp(`(^|[^\\w-]|\\\\n)(${KEY_PREFIX}[\\w-]{24,240})(?![\\w/-])`, "gi");

/** Whether a match of `PREFIXED_KEY` is a key, and not a long name. */
export function isPrefixedKey(text: string): boolean {
  const [, word, body = ""] = KEY_PARTS.exec(text) ?? [];
  if (/^(?:[a-z0-9]{1,12}[_-]){0,3}[A-Za-z0-9]{24,}$/.test(body) && isRandom(body.slice(-24))) return true;
  if (hasEveryClass(body)) return isRandomInPieces(body);
  // Hosts, containers and files have names with pieces of a hash or a UUID in them, all in one case.
  if (!word || body.includes("-")) return false;
  const hasLongMix = body.split("_").some((piece) => piece.length >= 12 && /[a-z]\d+[a-z]+\d+[a-z]/i.test(piece));
  return hasLongMix || isRandomInPieces(body);
}

const SECRET_NAME = "(?:password|passwd|passphrase|secret|token|(?:api|access|secret|private|account)[_-]?key)";

interface Rule {
  /** Group 1 is context that stays; group 2 is the secret. */
  pattern: RegExp;
  applies?: (secret: string, context: string) => boolean;
}

const RULES: readonly Rule[] = [
  {
    pattern:
      /()(-----BEGIN [A-Z ]{0,20}PRIVATE KEY(?: BLOCK)?-----(?:[^-]|-(?!----)){0,16000}(?:-----END [A-Z ]{1,40}-----)?)/g,
  },
  { pattern: VENDOR_TOKEN },
  { pattern: PREFIXED_KEY, applies: isPrefixedKey },
  { pattern: /(:\/\/[^\s/:@]{0,128}:)([^\s/@]{1,256})(?=@)/g, applies: (secret) => !isReference(secret) },
  {
    pattern: /(\bBearer[ \t]{1,8}|\bAuthorization["']?: ?["']?(?:Basic|Token) )([\w.~+/=-]{12,})/gi,
    applies: looksRandom,
  },
  {
    pattern: /(\bcurl\b[^\n|;&]{0,300} (?:-u|--user) ["']?[^\s:]{1,128}:)([^\s"']{4,})/g,
    applies: (secret) => !isReference(secret),
  },
  {
    pattern: new RegExp(
      `(${SECRET_NAME}["']?[ \\t]{0,40}(?:=>(?= ?["'])|[:=])[ \\t]{0,4}["']?|--${SECRET_NAME} ["']?)([^\\s"'\`,;&()<>[\\]{}]{6,})`,
      "gi",
    ),
    applies: (secret, context) => !isReference(secret) && (looksRandom(secret) || isLiteralPassword(secret, context)),
  },
  {
    pattern:
      /((?:key|token|secret|password|credentials?)\w{0,12}\W{1,4}(?:[a-z]+ ){0,4}\W{0,3})([A-Za-z0-9][\w+/-]{19,200}={0,2})/gi,
    applies: (secret, context) =>
      (hasEveryClass(secret) || /= ?["']$/.test(context)) && isRandom(secret) && !/\/[a-z]{3,}\//.test(secret),
  },
  // With nothing around it to tell, only a long run that is no hash, id or piece of a path.
  {
    pattern: /(^|[\s"'`=(])((?:[a-z]{2,8}_)?[A-Za-z0-9]{32,128})(?=$|[\s"'`),;]|\.(?:\s|$))/g,
    applies: (secret) => hasEveryClass(secret) && isRandom(secret),
  },
];

/** Every rule needs one of these, and most text has none. */
const MAY_HOLD_SECRET = /(?:^|[^\w-])[\w-]{16}|:\/\/|key|pass|secret|token|bearer|authorization|curl|xox|eyJ|slack/i;

/** `$TOKEN`, `process.env.TOKEN` and paths say where a secret is; they are not the secret. */
function isReference(value: string): boolean {
  return /^(?:[$%{<[*]|~?\/|\.\/)/.test(value) || /^[A-Za-z_]\w{0,30}(?:\.[A-Za-z_]\w{0,30})+$/.test(value);
}

function looksRandom(value: string): boolean {
  const mixed = /\d/.test(value) && /[A-Za-z]/.test(value);
  return (value.length >= 8 && mixed) || (value.length >= 32 && /[a-z]/.test(value) && /[A-Z]/.test(value));
}

function isLiteralPassword(value: string, context: string): boolean {
  return /^PASS\w+=["']?$/.test(context) || (/^pass/i.test(context) && (/["']$/.test(context) || /\d/.test(value)));
}

/**
 * Replaces secrets by a mark. It goes by prefix, context and shape; commit hashes and UUIDs stay. It runs in every
 * hook, so it does without the larger rule set that files are checked against.
 */
export function redact(text: string): string {
  if (!MAY_HOLD_SECRET.test(text)) return text;
  return RULES.reduce(
    (clean, { pattern, applies }) =>
      clean.replace(pattern, (match, context: string, secret: string) =>
        applies && !applies(secret, context) ? match : context + REDACTED,
      ),
    text,
  );
}

export function redactAll<T>(value: T): T {
  return mapStrings(value, redact);
}
