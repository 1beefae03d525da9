import { changeFolder, type Invocation } from "./invocations.ts";

/** What a command can destroy, and in which folder's repository. */
export type Hazard = Loss & { cwd: string };

type Loss = { cwd?: string } & (
  | { kind: "working tree" }
  /** Here `cwd` is the file or folder that is removed. */
  | { kind: "files"; recursive: boolean }
  | { kind: "stash"; which: string | "all" }
  /** The branch, by default the current one, is moved from `from` to `to`, or deleted. */
  | { kind: "commits"; branch?: string; from?: string; to?: string }
);

class Arguments {
  readonly operands: string[];
  readonly #options: string[];

  constructor(args: readonly string[]) {
    const end = args.includes("--") ? args.indexOf("--") : args.length;
    this.#options = args.slice(0, end).filter((arg) => arg.startsWith("-"));
    this.operands = args.filter((arg, index) => index > end || (index < end && !arg.startsWith("-")));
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

const TREE: Loss = { kind: "working tree" };
const when = (condition: boolean, ...losses: Loss[]): Loss[] => (condition ? losses : []);
const abandons = (args: Arguments): Loss[] => when(args.has("--abort", "--skip"), TREE);
const repoints = ([branch, to = "HEAD"]: string[]): Loss => ({ kind: "commits", branch, to });

const GIT: Record<string, (args: Arguments, cwd: string) => Loss[]> = {
  reset: (args) =>
    when(args.has("--hard", "--merge", "--keep"), TREE, { kind: "commits", to: args.operands[0] ?? "HEAD" }),
  checkout: (args) => [
    ...when(!args.has("-b", "-B", "--orphan") || args.has("-f", "--force"), TREE),
    ...when(args.has("-B"), repoints(args.operands)),
  ],
  switch: (args) => [
    ...when(args.has("-f", "--force", "--discard-changes"), TREE),
    ...when(args.has("-C"), repoints(args.operands)),
  ],
  restore: () => [TREE],
  clean: (args) => when(!args.has("-n", "--dry-run"), TREE),
  rm: (args) => when(args.has("-f", "--force"), TREE),
  mv: (args) => when(args.has("-f", "--force"), TREE),
  apply: (args) => when(args.has("-R", "--reverse"), TREE),
  "read-tree": (args) => when(args.has("-u", "--reset"), TREE),
  "checkout-index": (args) => when(args.has("-f", "--force"), TREE),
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
  worktree: (args, cwd) =>
    when(args.operands[0] === "remove" && args.has("-f", "--force"), {
      ...TREE,
      cwd: changeFolder(cwd, args.operands[1] ?? "."),
    }),
};

/** Git lets no alias hide these, so they need no look-up. */
const HARMLESS = new Set(
  "add blame cat-file clone commit config describe diff fetch grep init log ls-files ls-tree merge-base pull push reflog remote rev-list rev-parse shortlog show status tag".split(
    " ",
  ),
);
const REMOVERS = /^(?:rm|rimraf|unlink|shred|trash|del|rd|Remove-Item|truncate)$/i;

export interface GitCall {
  cwd: string;
  command: string;
  args: string[];
}

/** Git's subcommand, past the options that come before it. */
export function gitCall({ program, args, cwd: start }: Invocation): GitCall | undefined {
  if (program !== "git") return undefined;
  let cwd = start;
  for (let at = 0; at < args.length; at++) {
    const word = args[at] ?? "";
    if (!word.startsWith("-")) return { cwd, command: word, args: args.slice(at + 1) };
    const value = /^(?:-[Cc]|--git-dir|--work-tree|--namespace)$/.test(word) ? args[++at] : word.split("=")[1];
    if (/^(?:-C|--work-tree)/.test(word)) cwd = changeFolder(cwd, value ?? ".");
  }
  return undefined;
}

export function mayBeAlias({ command }: GitCall): boolean {
  return !HARMLESS.has(command) && !Object.hasOwn(GIT, command);
}

export function hazardsOf(invocation: Invocation): Hazard[] {
  const { program, cwd } = invocation;
  const call = gitCall(invocation);
  if (call) {
    const losses = Object.hasOwn(GIT, call.command) ? GIT[call.command]?.(new Arguments(call.args), call.cwd) : [];
    return (losses ?? []).map((loss) => ({ cwd: call.cwd, ...loss }));
  }
  const args = new Arguments(invocation.args);
  if ((program === "find" && invocation.args.includes("-delete")) || (program === "rsync" && args.has("--delete")))
    return [{ ...TREE, cwd }];
  if (!REMOVERS.test(program)) return [];
  // Which files a pattern or a variable stands for, only the shell knows.
  const roots = args.operands.map((name) => ({
    path: changeFolder(cwd, name.replace(/[^/]*[*?[{$`].*/s, "") || "."),
    exact: !/[*?[{$`]/.test(name),
  }));
  const recursive = program !== "rm" || args.has("-r", "-R", "--recursive");
  return roots.map(({ path, exact }) => ({ kind: "files", cwd: path, recursive: recursive || !exact }));
}
