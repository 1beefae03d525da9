import { type Invocation, invocations } from "../shell/invocations.ts";
import { shellLine } from "../transcript/tools.ts";
import type { HookInput } from "./protocol.ts";

const parsed = new WeakMap<HookInput, Invocation[]>();

/** What a tool call would run. Its command line is parsed once, for all the checks. */
export function programsOf(input: HookInput): readonly Invocation[] {
  const line = shellLine(input.toolName, input.toolInput);
  const programs = parsed.get(input) ?? (line ? invocations(line, input.cwd) : []);
  parsed.set(input, programs);
  return programs;
}
