import { mapStrings } from "./json.ts";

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
  /eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]*/,
];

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
  { pattern: new RegExp(`(^|[^A-Za-z0-9_-]|\\\\n)(${VENDOR_TOKENS.map((token) => token.source).join("|")})`, "g") },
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
      `(${SECRET_NAME}["']?[ \\t]{0,4}[:=][ \\t]{0,4}["']?|--${SECRET_NAME} ["']?)([^\\s"'\`,;&()<>[\\]{}]{6,})`,
      "gi",
    ),
    applies: (secret, context) => !isReference(secret) && (looksRandom(secret) || isLiteralPassword(secret, context)),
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
 * Replaces secrets by a mark. It goes by prefix and context, never by randomness alone, so commit
 * hashes and UUIDs stay. secretlint is not used: its maintained rules need Node 22, and its API is
 * asynchronous, while this runs inside hooks and pure code.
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
