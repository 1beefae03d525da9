import { anyOf } from "#core/text/patterns.ts";
import { fold, printable } from "#core/text/text.ts";

/** Errors that mean the command never ran. */
const NOT_RUN =
  /^(?:The user |<tool_use_error>|\[Request interrupted|Permission (?:to|for) |Claude requested permissions|This (?:Bash )?command (?:contains|requires)|PreToolUse:|Hook PreToolUse|[^\n]{0,200}(?:requires? (?:explicit |manual )?approval|was blocked))/;

/** How test runners, compilers and build tools report failure. */
const FAILURE_REPORT = anyOf(
  [
    /^[ \t]{0,8}(?:--- )?FAIL(?:ED|URES?)?\b/,
    /^[ \t]{0,8}(?:not ok \d|npm (?:ERR!|error)|panic: |Traceback \(most recent|(?:\[\w{4,5}\] )?BUILD FAIL|Failed! )/,
    /^error(?:\[E\d+\]|: could not compile|: test failed)|^make(?:\[\d+\])?: \*\*\*|^test result: FAILED|^# fail [1-9]/,
    /(?<![\w.])[1-9]\d{0,5} (?:failed|failing|failures?)(?:$|[,.;|)]| in | [|(=])|\bFailures: [1-9]/,
    /\berror (?:TS|CS)\d{4}|^Found [1-9]\d{0,5} errors?\b(?! \(\d+ fixed, 0)|\([1-9]\d{0,5} errors?, \d+ warn/,
  ],
  "m",
);

const MASKS_EXIT_CODE = /[|;\n]/;
/** Programs that only show text, in which a failure is somebody else's. */
const READER =
  /^(?:cat|head|tail|less|grep|rg|sed|awk|find|ls|jq|echo|printf|wc|sort|uniq|cut|tr|diff|git|gh|cd|sleep|true)(?:\s|$)/;
const OUTPUT_FILTER = / ?\|&? ?(?:tail|head|grep|egrep|rg|tee|cat|sed|awk|cut|sort|uniq|wc)\b.*$/;

/** The same for runs of one command that differ only in how the output was trimmed. */
export function commandKey(command: string): string {
  return fold(command)
    .replace(OUTPUT_FILTER, "")
    .replace(/ 2>(?:&1|\/dev\/null)| \|\| true$/g, "");
}

export function neverRan(output: string): boolean {
  return !output.startsWith("Exit code") && NOT_RUN.test(output);
}

/** The failure that a shell command's exit code hid, if its output shows one. */
export function hiddenFailure(command: string, output: string): string | undefined {
  if (!MASKS_EXIT_CODE.test(command)) return undefined;
  return onlyLooks(command) ? undefined : reportLine(output);
}

/** Whether a command only looks around, so that its failure says nothing about the code. */
export function onlyLooks(command: string): boolean {
  const programs = command.replace(/"[^"]*"|'[^']*'/g, '""').split(/&&|[|;\n]/);
  return programs.every((program) => !program.trim() || READER.test(program.trim()));
}

export function reportLine(output: string): string | undefined {
  const text = printable(output);
  const at = FAILURE_REPORT.exec(text)?.index;
  return at === undefined ? undefined : text.slice(text.lastIndexOf("\n", at) + 1, at + 300).split("\n")[0];
}
