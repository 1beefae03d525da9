import { gitCall } from "./hazards.ts";
import { changeFolder, type Invocation } from "./invocations.ts";

const ALL_OPERANDS = new Set([">", "tee", "touch", "rm", "mv", "truncate"]);
const EDITING_GIT = new Set(["apply", "am", "cherry-pick", "revert", "restore", "rm", "mv"]);

/** The files that a program plainly changes. What a script or a build does cannot be told from outside. */
export function filesWrittenBy(invocation: Invocation): string[] {
  const { program, args, cwd } = invocation;
  const call = gitCall(invocation);
  const operands = args.filter((arg) => !/^-|[$`]/.test(arg));
  const inPlace = /^(?:sed|perl)$/.test(program) && args.some((arg) => /^-[a-z]*i|^--in-place/.test(arg));
  if (program === "patch" || (call && EDITING_GIT.has(call.command)))
    return [changeFolder(call?.cwd ?? cwd, "any file")];
  const names = ALL_OPERANDS.has(program)
    ? operands
    : inPlace || program === "cp"
      ? args.slice(-1).filter((arg) => operands.includes(arg))
      : [];
  return names.map((name) => changeFolder(cwd, name));
}
