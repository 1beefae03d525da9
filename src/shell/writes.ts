import { gitCall, hazardsOf } from "./hazards.ts";
import { changeFolder, type Invocation } from "./invocations.ts";

const ALL_OPERANDS = new Set([">", "tee", "touch", "rm", "mv", "truncate"]);
const EDITING_GIT = new Set(["apply", "am", "cherry-pick", "revert", "rm", "mv", "merge", "rebase", "pull", "stash"]);

/** The files that a program plainly changes. What a script or a build does cannot be told from outside. */
export function filesWrittenBy(invocation: Invocation): string[] {
  const { program, args, cwd } = invocation;
  const call = gitCall(invocation);
  const operands = args.filter((arg) => !/^-|[$`]/.test(arg));
  const inPlace = /^(?:sed|perl)$/.test(program) && args.some((arg) => /^-[a-z]*i|^--in-place/.test(arg));
  const isEditingGit =
    call && EDITING_GIT.has(call.command) && !/^stash (?:list|show)/.test(`${call.command} ${call.args[0]}`);
  const folder = isEditingGit
    ? call.cwd
    : program === "patch"
      ? cwd
      : hazardsOf(invocation).find(({ kind }) => kind === "working tree")?.cwd;
  if (folder) return [changeFolder(folder, "any file")];
  const names = ALL_OPERANDS.has(program)
    ? operands
    : inPlace || program === "cp"
      ? args.slice(-1).filter((arg) => operands.includes(arg))
      : [];
  return names.map((name) => changeFolder(cwd, name));
}
