import { memoized } from "#core/platform/memo.ts";
import { type CommandLine, type Invocation, readCommandLine } from "#core/shell/invocations.ts";
import { resolvePath } from "#core/shell/paths.ts";
import { filesWrittenBy } from "#core/shell/writes.ts";
import { asString } from "#core/text/json.ts";
import { editTarget, shellLine } from "#core/transcript/tools.ts";
import type { HookInput } from "./hook.ts";

/** The command line that a tool call would run. */
export function lineOf({ toolName, toolInput }: HookInput): string | undefined {
  return toolName === "Monitor" ? asString(toolInput.command) : shellLine(toolName, toolInput);
}

/** What a tool call would run. Its command line is parsed once, for all the checks. */
export const commandLineOf = memoized((input: HookInput): CommandLine => {
  const line = lineOf(input);
  const shell = input.toolName === "PowerShell" ? "powershell" : "bash";
  return line ? readCommandLine(line, input.cwd, { shell }) : { programs: [], isUnclear: false };
});

export function programsOf(input: HookInput): readonly Invocation[] {
  return commandLineOf(input).programs;
}

const MAX_FILES = 20;

/** The first of the files that a tool call would write, be it an edit or a command. */
export function filesToWrite(input: HookInput): string[] {
  const edited = editTarget(input.toolName, input.toolInput);
  const files = edited ? [resolvePath(input.cwd, edited)] : programsOf(input).flatMap(filesWrittenBy);
  return [...new Set(files)].filter((name) => !name.includes("\0")).slice(0, MAX_FILES);
}
