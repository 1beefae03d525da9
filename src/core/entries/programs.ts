import { type Invocation, invocations } from "#core/shell/invocations.ts";
import { asString } from "#core/text/json.ts";
import { shellLine } from "#core/transcript/tools.ts";
import type { HookInput } from "./hook.ts";

const parsed = new WeakMap<HookInput, Invocation[]>();

/** The command line that a tool call would run. */
export function lineOf({ toolName, toolInput }: HookInput): string | undefined {
  return toolName === "Monitor" ? asString(toolInput.command) : shellLine(toolName, toolInput);
}

/** What a tool call would run. Its command line is parsed once, for all the checks. */
export function programsOf(input: HookInput): readonly Invocation[] {
  const line = lineOf(input);
  const shell = input.toolName === "PowerShell" ? "powershell" : "bash";
  const programs = parsed.get(input) ?? (line ? invocations(line, input.cwd, { shell }) : []);
  parsed.set(input, programs);
  return programs;
}
