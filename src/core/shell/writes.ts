import { gitCall, hazardsOf } from "./hazards.ts";
import type { Invocation } from "./invocations.ts";
import { changeFolder } from "./paths.ts";

const ALL_OPERANDS = new Set([">", "tee", "touch", "rm", "mv", "truncate"]);
const EDITING_GIT = new Set(["apply", "am", "cherry-pick", "revert", "rm", "mv", "merge", "rebase", "pull", "stash"]);

/** The files that a program plainly changes. What a script or a build does cannot be told from outside. */
export function filesWrittenBy(invocation: Invocation): string[] {
  const folder = folderRewrittenBy(invocation);
  return folder
    ? [changeFolder(folder, "any file", invocation.platform)]
    : namesWrittenBy(invocation).map((name) => changeFolder(invocation.cwd, name, invocation.platform));
}

/** The files that a program's own arguments say that it wrote, moved or removed. Patterns and folders name none. */
export function filesNamedBy(invocation: Invocation): string[] {
  const call = gitCall(invocation);
  const plain = call && /^(?:mv|rm)$/.test(call.command) ? { ...call, program: call.command } : invocation;
  if (plain.args.some((arg) => /^-[a-z]*r|^--cached$/i.test(arg)) && /^(?:rm|cp)$/.test(plain.program)) return [];
  return namesWrittenBy(plain).flatMap((name) =>
    /[*?{]|[./]$|^$/.test(name) ? [] : changeFolder(plain.cwd, name, invocation.platform),
  );
}

/** Where a program changes files that its arguments do not name. */
function folderRewrittenBy(invocation: Invocation): string | undefined {
  const call = gitCall(invocation);
  if (call && EDITING_GIT.has(call.command) && !/^stash (?:list|show)/.test(`${call.command} ${call.args[0]}`))
    return call.cwd;
  if (invocation.program === "patch") return invocation.cwd;
  return hazardsOf(invocation).find(({ kind }) => kind === "working tree")?.cwd;
}

function namesWrittenBy({ program, args }: Invocation): string[] {
  const isOperand = (arg: string) => !/^-|[$`]/.test(arg);
  if (ALL_OPERANDS.has(program)) return args.filter(isOperand);
  const inPlace = /^(?:sed|perl)$/.test(program) && args.some((arg) => /^-[a-z]*i|^--in-place/.test(arg));
  if (inPlace) return filesAfterScript(args).filter(isOperand);
  return program === "cp" ? args.slice(-1).filter(isOperand) : [];
}

/** The script is the first operand, unless an option brings it. On macOS, `-i` takes an empty word. */
function filesAfterScript(args: readonly string[]): string[] {
  const bringsScript = (arg = "") => /^-[a-z]*[ef]$|^--expression$/.test(arg);
  const operands = args.filter((arg, index) => arg && !arg.startsWith("-") && !bringsScript(args[index - 1]));
  return args.some(bringsScript) ? operands : operands.slice(1);
}
