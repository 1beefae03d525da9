import type { Invocation } from "./invocations.ts";
import { changeFolder, type Target, targetOf } from "./paths.ts";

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

export class Arguments {
  readonly operands: string[];
  readonly #options: string[];

  constructor(args: readonly string[]) {
    const end = args.includes("--") ? args.indexOf("--") : args.length;
    this.#options = args.slice(0, end).filter((arg) => arg.startsWith("-"));
    this.operands = args.filter((arg, index) => index > end || (index < end && !arg.startsWith("-")));
  }

  times(letter: string): number {
    const letters = this.#options.map((option) => (option.startsWith("--") ? option.charAt(2) : option)).join("");
    return letters.split(letter).length - 1;
  }

  /** A short option may be in a cluster, and git takes any unambiguous start of a long one. */
  has(...names: string[]): boolean {
    const matches = (option: string, name: string) =>
      name.startsWith("--")
        ? option.length > 3 && name.startsWith(option.split("=")[0] ?? "")
        : /^-\w+$/.test(option) && option.includes(name.slice(1));
    return this.#options.some((option) => names.some((name) => matches(option, name)));
  }
}

const TREE = { kind: "working tree" } as const;
const TRACKED = { ...TREE, reach: { files: "tracked" } } as const;
export const EVERYTHING = { ...TREE, reach: { files: "all", repositories: true } } as const;

/** In git's patterns a star crosses folders, and one that starts with a colon may mean anything. */
function pathspecs(names: readonly string[], { cwd, platform }: Place): Target[] | undefined {
  if (names.some((name) => name.startsWith(":"))) return undefined;
  return names.map((name) => targetOf(cwd, name.replace(/\*+/g, "**"), platform));
}

const trackedAt = (names: readonly string[], place: Place): Loss => ({
  ...TREE,
  reach: { files: "tracked", targets: pathspecs(names, place) },
});

function cleaned(args: Arguments, place: Place): Loss {
  if (args.has("-X")) return TREE;
  const names = args.has("-e", "--exclude") || args.operands.length === 0 ? ["."] : args.operands;
  return {
    ...TREE,
    reach: { files: "untracked", targets: pathspecs(names, place), repositories: args.times("f") > 1 },
  };
}

const when = (condition: boolean, ...losses: Loss[]): Loss[] => (condition ? losses : []);
const abandons = (args: Arguments): Loss[] => when(args.has("--abort", "--skip"), TRACKED);
const repoints = ([branch, to = "HEAD"]: string[]): Loss => ({ kind: "commits", branch, to });

const GIT: Record<string, (args: Arguments, place: Place) => Loss[]> = {
  reset: (args) =>
    when(args.has("--hard", "--merge", "--keep"), args.has("--hard") ? TRACKED : TREE, {
      kind: "commits",
      to: args.operands[0] ?? "HEAD",
    }),
  checkout: (args, place) => [
    ...when(
      !args.has("-b", "-B", "--orphan") || args.has("-f", "--force"),
      args.has("-f", "--force") ? TRACKED : trackedAt(args.operands, place),
    ),
    ...when(args.has("-B"), repoints(args.operands)),
  ],
  switch: (args) => [
    ...when(args.has("-f", "--force", "--discard-changes"), TRACKED),
    ...when(args.has("-C"), repoints(args.operands)),
  ],
  restore: (args, place) => [
    args.has("-S", "--staged") && !args.has("-W", "--worktree") ? TREE : trackedAt(args.operands, place),
  ],
  clean: (args, place) => when(!args.has("-n", "--dry-run"), cleaned(args, place)),
  rm: (args, place) => when(args.has("-f", "--force"), args.has("--cached") ? TREE : trackedAt(args.operands, place)),
  submodule: (args) => when(args.has("-f", "--force") || args.operands[0] === "foreach", { ...TREE, submodules: true }),
  mv: (args) => when(args.has("-f", "--force"), TREE),
  apply: (args) => when(args.has("-R", "--reverse"), TREE),
  "read-tree": (args) => when(args.has("-u", "--reset"), args.has("-u") ? TRACKED : TREE),
  "checkout-index": (args, place) =>
    when(args.has("-f", "--force"), args.has("-a", "--all") ? TRACKED : trackedAt(args.operands, place)),
  merge: abandons,
  "cherry-pick": abandons,
  revert: abandons,
  am: abandons,
  rebase: (args) => [
    ...abandons(args),
    ...when(args.has("--onto") && args.operands.length > 1, {
      kind: "commits",
      from: args.operands[1],
      to: args.operands[0],
    }),
  ],
  stash: ({ operands: [action, which = "0"] }) =>
    when(action === "drop" || action === "clear", { kind: "stash", which: action === "clear" ? "all" : which }),
  branch: (args) =>
    args.has("-D") || (args.has("-d", "--delete") && args.has("-f", "--force"))
      ? args.operands.map((branch) => ({ kind: "commits", branch }))
      : when(args.has("-f", "--force"), repoints(args.operands)),
  "update-ref": (args) =>
    when(/^refs\/heads\//.test(args.operands[0] ?? ""), {
      kind: "commits",
      branch: args.operands[0]?.slice(11),
      to: args.has("-d") ? undefined : args.operands[1],
    }),
  worktree: (args, { cwd, platform }) =>
    when(args.operands[0] === "remove" && args.has("-f", "--force"), {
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
const REMOVERS = /^(?:rm|rimraf|unlink|shred|trash|truncate)$/i;

export interface GitCall {
  cwd: string;
  command: string;
  args: string[];
}

/** Git's subcommand, past the options that come before it. */
export function gitCall({ program, args, cwd: start, platform }: Invocation): GitCall | undefined {
  if (program !== "git") return undefined;
  let cwd = start;
  for (let at = 0; at < args.length; at++) {
    const word = args[at] ?? "";
    if (!word.startsWith("-")) return { cwd, command: word, args: args.slice(at + 1) };
    const value = /^(?:-[Cc]|--git-dir|--work-tree|--namespace)$/.test(word) ? args[++at] : word.split("=")[1];
    if (/^(?:-C|--work-tree)/.test(word)) cwd = changeFolder(cwd, value ?? ".", platform);
  }
  return undefined;
}

export function mayBeAlias({ command }: GitCall): boolean {
  return !HARMLESS.has(command) && !Object.hasOwn(GIT, command);
}

export function hazardsOf(invocation: Invocation): Hazard[] {
  const { program, cwd, platform } = invocation;
  const call = gitCall(invocation);
  if (call) {
    const args = new Arguments(call.args);
    const losses = Object.hasOwn(GIT, call.command) ? GIT[call.command]?.(args, { cwd: call.cwd, platform }) : [];
    return (losses ?? []).map((loss) => ({ cwd: call.cwd, ...loss }));
  }
  const args = new Arguments(invocation.args);
  const sweeps = (targets: Target[]): Hazard[] =>
    targets.map((target) => ({ ...TREE, cwd: target.path, reach: { files: "all", targets: [target] } }));
  if (program === "find" && invocation.args.includes("-delete")) return sweeps(foundBy(invocation));
  if (program === "rsync" && invocation.args.some((arg) => arg.startsWith("--del")))
    return sweeps(args.operands.slice(-1).map((name) => targetOf(cwd, name, platform)));
  if (!REMOVERS.test(program)) return [];
  const recursive = program !== "rm" || args.has("-r", "-R", "--recursive");
  return args.operands.map((name) => removalOf(targetOf(cwd, name, platform), recursive));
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
