import { IN_STRINGS, pattern, type Rule, rules } from "./rule.ts";

const NOTHING = /(?:null|undefined|nil|None|void 0|\[\]|\{\}|\(\{\}\)|""|''|default|emptyList\(\))/;
const NO_HANDLING = pattern`\{\s*(?:(?:continue|null|Unit|void \w+|return(?: ${NOTHING})?);?\s*|;\s*)?\}`;
/** Catching these is control flow. */
export const EXPECTED =
  /\b(?:Import|ModuleNotFound|Cancell?ed|FileNotFound|FileExists|Load|Blocking\w*|ProcessLookup)Error|KeyboardInterrupt|Stop(?:Async)?Iteration|\bEmpty\b|(?<!not \w{0,20})Cancell?(?:ed|ation)Exception|(?:FileNotFound|NoSuchFile)Exception|ENOENT|\bInterrupt\b|\bexpected\)/;
const NOT_EXPECTED = { unless: EXPECTED };
const CLEANUP =
  /\.(?:[cC]lose|Remove(?:All)?|Rollback|Kill|Shutdown|Unsetenv|Set(?:Read|Write)?Deadline|Write(?:String|Byte)?|Fprint\w*|send|try_send|tx)\(|\b(?:remove_(?:file|dir_all)|dotenv\w*|try_init|kill|write(?:ln)?!)\(|\bdefer\b/;

export const ERROR_RULES: Rule[] = rules("error-swallowed", [
  [
    ["js", "jvm", "csharp", "php"],
    pattern`\bcatch\s{0,40}(?:\([^(){}]{0,200}\)\s{0,40}(?:when \([^{}\n]{0,200}\)\s{0,40})?)?${NO_HANDLING}`,
    NOT_EXPECTED,
  ],
  [
    "js",
    pattern`\.catch\(\s{0,40}(?:noop|_\.noop|(?:async )?(?:\(\w{0,20}(?:: \w+)?\)|\w{1,20}) ?=>\s{0,40}(?:${NOTHING}|${NO_HANDLING})|function ?\(\w{0,20}\) ?${NO_HANDLING}),?\s{0,40}\)`,
  ],
  [
    "js",
    pattern`\.on\(["'](?:error|unhandledRejection|uncaughtException)["'], ?\(\w{0,20}\) ?=> ?${NO_HANDLING}`,
    IN_STRINGS,
  ],
  ["python", /^[ \t]*except\b[^:]{0,300}:\s{0,400}(?:pass|\.\.\.)[ \t]*$/, NOT_EXPECTED],
  [
    "python",
    pattern`^[ \t]*except(?: (?:Base)?Exception(?: as \w+)?)?:\s{0,400}(?:continue|return(?: ${NOTHING})?)[ \t]*$|\bsuppress\([^)]{0,200}\b(?:Base)?Exception\b`,
  ],
  ["go", /^[ \t]*_(?:, _)? = (?:\w*[eE]rr\b|[\w.]+\()/, { unless: CLEANUP }],
  [
    "go",
    /\berr != nil \{\s*(?:(?:return nil(?:, nil)?|continue)\s*)?\}|^[ \t]*(?:_ = )?(?:defer func\(\) \{ (?:_ = )?)?recover\(\)/,
    { unless: /IsNotExist|errors\.Is/ },
  ],
  [
    "go",
    /^[ \t]*\w+, _ :?= (?![\w.]*(?:Lookup|Cut|Caller|Split|Rune|With[A-Z]|Load\(|\.Get\(\w+\)|Value|Pipe|Search|Modf|Size|FromContext))[\w.]+(?<!\.)\(/,
    { path: /(?<!_test)\.go$/ },
  ],
  [
    "rust",
    /^[ \t]*(?:let )?_ = [\w:.&]+[(!](?![^;]{0,400}\?;)|(?<=[;{}]\s{1,200})(?!let |return )\w[^;={}]{0,300}\.ok\(\);/,
    { unless: CLEANUP },
  ],
  ["rust", /\bErr\(_\w*\) => (?:\{\s*\}|\(\))|\bif let Err\(_\w*\) = [^\n{]*\{\s*\}/],
  ["rust", /\b(?:from_(?:str|slice|reader|value)|read_to_string|read)\([^\n;]*\)\.unwrap_or_default\(\)/],
  [
    "jvm",
    /^[ \t]*(?<![=(]\s{0,40})runCatching \{[^{}]{0,400}\}(?:\.getOrNull\(\))?[ \t]*$(?!\s{0,80}\.)|\.onFailure \{\s*\}/,
  ],
  [
    "ruby",
    /\brescue (?:nil\b|\[\]|false\b)|^[ \t]*suppress\([A-Z]|^[ \t]*rescue\b[^\n]*\n\s{0,400}(?:(?:nil|next|\[\]|\{\})\s{1,400})?end\b/,
    NOT_EXPECTED,
  ],
  ["php", /(?<![\w"'\\])@(?:[a-z_]{3,40}\(|\$\w+->)|\berror_reporting\(0\)/],
]);
