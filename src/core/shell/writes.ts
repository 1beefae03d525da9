import { present } from "#core/text/text.ts";
import { gitCall, hazardsOf } from "./hazards.ts";
import type { Invocation } from "./invocations.ts";
import { Arguments, type Syntax } from "./options.ts";
import { changeFolder } from "./paths.ts";

/** The options that take a value, and those that matter here. */
const WRITERS = new Map<string, Syntax>([
  ["tee", "..."],
  ["rm", "..."],
  ["touch", "d|date= r|reference= t= ..."],
  ["truncate", "s|size= r|reference= ..."],
  ["mv", "t|target-directory= S|suffix= ..."],
  ["cp", "t|target-directory= S|suffix= ..."],
  ["sed", "i|in-place e|expression= f|file= l|line-length= ..."],
  ["perl", "i|in-place e|expression= E|file= M= I= ..."],
]);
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
  const syntax = WRITERS.get(program);
  const names = program === ">" ? args : syntax ? operandsWritten(program, args, syntax) : [];
  return names.filter((name) => !/^-|[$`]/.test(name));
}

function operandsWritten(program: string, args: readonly string[], syntax: Syntax): string[] {
  // The suffix of `-i.bak` is no group of options. On macOS, `-i` takes an empty word.
  const given = new Arguments(
    args.flatMap((arg) => arg.replace(/^(-[a-zE]*i)[^a-z].*/, "$1") || []),
    syntax,
  );
  const { operands } = given;
  if (program === "sed" || program === "perl")
    return given.has("in-place") ? operands.slice(given.has("expression", "file") ? 0 : 1) : [];
  const folder = present(given.value("target-directory"));
  return program !== "cp" ? [...operands, ...folder] : folder.length > 0 ? folder : operands.slice(-1);
}
