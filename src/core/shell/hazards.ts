import type { Invocation } from "./invocations.ts";
import { Arguments } from "./options.ts";
import { changeFolder, type Target, targetOf } from "./paths.ts";
import { GIT_COMMANDS, GIT_OWN, REMOVERS, RSYNC } from "./syntax.ts";

/** What a command can destroy, and in which folder's repository. */
export type Hazard = Loss & { cwd: string };

/** The files whose contents are destroyed: those of a kind, at or below the targets. No targets mean everywhere. */
export interface Reach {
  files: "tracked" | "untracked" | "all";
  targets?: Target[];
  /** Repositories that lie there go too. */
  repositories?: boolean;
}

type Loss = { cwd?: string; reach?: Reach } & (
  | { kind: "working tree"; submodules?: boolean }
  /** Here `cwd` is the file or folder that is removed. */
  | { kind: "files"; recursive: boolean }
  | { kind: "stash"; which: string | "all" }
  /** The branch, by default the current one, is moved from `from` to `to`, or deleted. */
  | { kind: "commits"; branch?: string; from?: string; to?: string }
);

type Place = Pick<Invocation, "cwd" | "platform">;

const TREE = { kind: "working tree" } as const;
const TRACKED = { ...TREE, reach: { files: "tracked" } } as const;
export const EVERYTHING = { ...TREE, reach: { files: "all", repositories: true } } as const;

/** In git's patterns a star crosses folders, and one that starts with a colon may mean anything. */
function pathspecs(names: readonly string[], { cwd, platform }: Place): Target[] | undefined {
  if (names.some((name) => name.startsWith(":"))) return undefined;
  return names.map((name) => targetOf(cwd, name.replace(/\*+/g, "**"), platform));
}

function trackedAt(args: Arguments, place: Place): Loss {
  if (args.has("pathspec-from-file", "stdin")) return TRACKED;
  return { ...TREE, reach: { files: "tracked", targets: pathspecs(args.operands, place) } };
}

function cleaned(args: Arguments, place: Place): Loss {
  if (args.has("X")) return TREE;
  const targets = pathspecs(args.operands.length === 0 ? ["."] : args.operands, place);
  return { ...TREE, reach: { files: "untracked", targets, repositories: args.times("force") > 1 } };
}

const when = (condition: boolean, ...losses: Loss[]): Loss[] => (condition ? losses : []);
const abandons = (args: Arguments): Loss[] => when(args.has("abort", "skip"), TRACKED);
const repoints = (branch?: string, to = "HEAD"): Loss[] => when(branch !== undefined, { kind: "commits", branch, to });

function branchLosses(args: Arguments): Loss[] {
  const { operands } = args;
  if (!args.has("force", "D", "M", "C")) return [];
  if (args.has("delete", "D")) return operands.map((branch) => ({ kind: "commits", branch }));
  return args.has("move", "copy", "M", "C")
    ? repoints(operands.at(-1), operands.at(-2))
    : repoints(operands[0], operands[1]);
}

type GuardedCommand = keyof typeof GIT_COMMANDS;

const isGuarded = (command: string): command is GuardedCommand => Object.hasOwn(GIT_COMMANDS, command);

const GIT: Record<GuardedCommand, (args: Arguments, place: Place) => Loss[]> = {
  reset: (args) =>
    when(args.has("hard", "merge", "keep"), args.has("hard") ? TRACKED : TREE, {
      kind: "commits",
      to: args.operands[0] ?? "HEAD",
    }),
  checkout: (args, place) => [
    ...(args.has("force") ? [TRACKED] : when(!args.has("b", "B", "orphan"), trackedAt(args, place))),
    ...repoints(args.value("B"), args.operands[0]),
  ],
  switch: (args) => [
    ...when(args.has("force", "discard-changes"), TRACKED),
    ...repoints(args.value("force-create"), args.operands[0]),
  ],
  restore: (args, place) => [args.has("staged") && !args.has("worktree") ? TREE : trackedAt(args, place)],
  clean: (args, place) => when(!args.has("dry-run"), cleaned(args, place)),
  rm: (args, place) => when(args.has("force"), args.has("cached") ? TREE : trackedAt(args, place)),
  submodule: (args) => when(args.has("force") || args.operands[0] === "foreach", { ...TREE, submodules: true }),
  mv: (args) => when(args.has("force"), TREE),
  apply: (args) => when(args.has("reverse"), TREE),
  "read-tree": (args) => when(args.has("u", "reset"), args.has("u") ? TRACKED : TREE),
  "checkout-index": (args, place) => when(args.has("force"), args.has("all") ? TRACKED : trackedAt(args, place)),
  merge: abandons,
  "cherry-pick": abandons,
  revert: abandons,
  am: abandons,
  rebase: (args) => [
    ...abandons(args),
    ...when(args.has("onto") && args.operands.length > 0, {
      kind: "commits",
      from: args.operands[0],
      to: args.value("onto"),
    }),
  ],
  stash: ({ operands: [action, which = "0"] }) =>
    when(action === "drop" || action === "clear", { kind: "stash", which: action === "clear" ? "all" : which }),
  branch: branchLosses,
  "update-ref": (args) =>
    when(/^refs\/heads\//.test(args.operands[0] ?? ""), {
      kind: "commits",
      branch: args.operands[0]?.slice(11),
      to: args.has("d") ? undefined : args.operands[1],
    }),
  worktree: (args, { cwd, platform }) =>
    when(args.operands[0] === "remove" && args.has("force"), {
      ...EVERYTHING,
      cwd: changeFolder(cwd, args.operands[1] ?? ".", platform),
    }),
};

/** Git lets no alias hide these, so they need no look-up. */
const HARMLESS = new Set(
  "add blame cat-file clone commit config describe diff fetch grep init log ls-files ls-tree merge-base pull push reflog remote rev-list rev-parse shortlog show status tag".split(
    " ",
  ),
);

export interface GitCall {
  cwd: string;
  command: string;
  args: string[];
}

/** Git's subcommand, past the options that come before it. */
export function gitCall({ program, args, cwd: start, platform }: Invocation): GitCall | undefined {
  if (program !== "git") return undefined;
  const { options, operands } = new Arguments(args, GIT_OWN, { runsOperands: true });
  const [command, ...rest] = operands;
  let cwd = start;
  for (const { name, value = "." } of options)
    if (name === "C" || name === "work-tree") cwd = changeFolder(cwd, value, platform);
  return command === undefined ? undefined : { cwd, command, args: rest };
}

export function mayBeAlias({ command }: GitCall): boolean {
  return !HARMLESS.has(command) && !isGuarded(command);
}

/** Git is given a subcommand or an option that can't be told from the line, so `hazardsOf` may miss something. */
export function isUnclearGit(invocation: Invocation): boolean {
  const call = gitCall(invocation);
  if (!call || HARMLESS.has(call.command)) return false;
  if (!isGuarded(call.command))
    return /[$`{]/.test(call.command) || invocation.args.some((arg) => /\balias\./i.test(arg));
  const args = new Arguments(call.args, GIT_COMMANDS[call.command]);
  return args.hasUnknownOption || args.hasVariable;
}

export function hazardsOf(invocation: Invocation): Hazard[] {
  const { program, args, cwd, platform } = invocation;
  const call = gitCall(invocation);
  if (call) {
    if (!isGuarded(call.command)) return [];
    const losses = GIT[call.command](new Arguments(call.args, GIT_COMMANDS[call.command]), { cwd: call.cwd, platform });
    return losses.map((loss) => ({ cwd: call.cwd, ...loss }));
  }
  const sweeps = (targets: Target[]): Hazard[] =>
    targets.map((target) => ({ ...TREE, cwd: target.path, reach: { files: "all", targets: [target] } }));
  if (program === "find" && args.includes("-delete")) return sweeps(foundBy(invocation));
  if (program === "rsync" && args.some((arg) => arg.startsWith("--del")))
    return sweeps(new Arguments(args, RSYNC).operands.slice(-1).map((name) => targetOf(cwd, name, platform)));
  const syntax = REMOVERS.get(program.toLowerCase());
  if (!syntax) return [];
  const parsed = new Arguments(args, syntax);
  const recursive = program !== "rm" || parsed.has("recursive", "R");
  return parsed.operands.map((name) => removalOf(targetOf(cwd, name, platform), recursive));
}

export function removalOf(target: Target, recursive: boolean): Hazard {
  const reach = { files: "all", targets: [target], repositories: recursive } satisfies Reach;
  return { kind: "files", cwd: target.path, recursive: recursive || target.pattern !== undefined, reach };
}

/** What a `find` lists at most. Only a single test of the name narrows it. */
export function foundBy({ args, cwd, platform }: Invocation): Target[] {
  const firstTest = args.findIndex((arg) => /^[-(!]/.test(arg));
  const roots = firstTest === -1 ? args : args.slice(0, firstTest);
  const isPlain = args.includes("-name") && !args.some((arg) => /^(?:-o|-or|-not|!)$/.test(arg));
  const name = isPlain ? `/**/${args[args.indexOf("-name") + 1]}` : "/**";
  return (roots.length > 0 ? roots : ["."]).map((root) => targetOf(cwd, root + name, platform));
}
