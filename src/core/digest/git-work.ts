import { relativeInside } from "#core/platform/paths.ts";
import { type GitCall, gitCall } from "#core/shell/hazards.ts";
import { asObject, asString } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { oneLine, present } from "#core/text/text.ts";
import type { Run } from "#core/transcript/run.ts";

/** Something that a session did to a repository or on its forge. */
export interface GitAction {
  kind: "commit" | "push" | "branch" | "pull request" | "forge" | "history";
  /** A commit's subject, a branch, an address, or the command. */
  text: string;
  hash?: string;
  branch?: string;
  /** The commit took the place of the one before it. */
  amends?: boolean;
  /** The folder that git ran in, where that is not the session's. */
  elsewhere?: string;
  /** Where only these were staged. */
  paths?: string[];
  at?: string;
}

const MAY_ACT =
  /\bgit (?:-[Cc] \S+ |--\S+ )*(?:commit|push|checkout|switch|worktree|rebase|merge |reset|stash|cherry-pick|revert|pull)|\b(?:gh|glab|tea) \w+ (?:create|merge|comment|edit|close|ready|review|note)/;
const COMMITTED = /^\[([^\]\n]+?) (?:\(root-commit\) )?([0-9a-f]{7,40})\] (.*)/gm;
const PUSHED = /^ *(?:[+*] +)?(?:\[new branch\]|[0-9a-f]{7,}\.{2,3}([0-9a-f]{7,})) +\S+ -> (\S+)/m;
const FORGE_ACTION = /^(?:pr|mr|pulls|issue|release) (?:create|merge|comment|edit|close|ready|review|note)$/;

export function mayActOnGit({ ran: { command, details } }: Run): boolean {
  return MAY_ACT.test(command) || Boolean(details?.gitOperation);
}

export function gitActionsOf(run: Run, folder: string): GitAction[] {
  const { output, isError, at, details } = run.ran;
  const calls = run.programs.flatMap((program) => gitCall(program) ?? []);
  const reported = asObject(details?.gitOperation);
  const has = (name: string) => calls.find((call) => call.command === name && !call.args.includes("--dry-run"));
  const succeeded = !isError && run.failure === undefined;

  const commit = has("commit");
  const amends = commit?.args.includes("--amend") || undefined;
  const paths = commit && stagedBy(calls, commit);
  const printed =
    commit || has("cherry-pick") || has("revert") || reported.commit ? [...output.matchAll(COMMITTED)] : [];
  const commits = printed.map(
    ([, branch, hash, text = ""]): GitAction => ({ kind: "commit", text, hash, branch, amends, paths }),
  );
  if (commits.length === 0 && (commit ? succeeded && !run.isMisfire : reported.commit)) {
    const text = commitMessage(run)?.split("\n")[0] ?? "";
    const listed = text && output.split("\n").find((row) => /^[0-9a-f]{7,} /.test(row) && row.includes(text));
    commits.push({
      kind: "commit",
      text,
      hash: asString(asObject(reported.commit).sha) ?? (listed?.split(" ")[0] || undefined),
      amends,
      paths,
    });
  }

  const push = has("push");
  const pushed = push && PUSHED.exec(output);
  const target =
    pushed?.[2] ??
    asString(asObject(reported.push).branch) ??
    (push && succeeded ? operands(push).join(" ") : undefined);
  const hasConflicts = /^CONFLICT /m.test(output);
  const moves = succeeded || hasConflicts ? calls.flatMap(movesOf) : [];
  const actions: GitAction[] = [
    ...moves.map((move) => (hasConflicts ? { ...move, text: `${move.text} (met conflicts)` } : move)),
    ...commits,
    ...(target === undefined ? [] : [{ kind: "push" as const, text: target, hash: pushed?.[1] }]),
    ...(isError ? [] : forgeActionsOf(run)),
  ];
  const { cwd = folder } = calls.at(-1) ?? {};
  const elsewhere = relativeInside(folder, cwd) === undefined ? cwd : undefined;
  return actions.map((action) => ({ ...action, text: oneLine(redact(action.text), 200), elsewhere, at }));
}

function operands({ args }: GitCall): string[] {
  return args.filter((arg) => !arg.startsWith("-"));
}

function stagedBy(calls: readonly GitCall[], commit: GitCall): string[] | undefined {
  const named = calls.filter(({ command }) => command === "add").flatMap(operands);
  const takesAll =
    commit.args.some((arg) => /^-[a-z]*a|^--all$/.test(arg)) || named.some((name) => /^\.$|[*$]/.test(name));
  return named.length > 0 && !takesAll ? named : undefined;
}

function movesOf(call: GitCall): GitAction[] {
  const { command, args } = call;
  const creates = args.findIndex((arg) => /^-[bBcC]$/.test(arg));
  if (/^(?:checkout|switch|worktree)$/.test(command) && creates !== -1)
    return [{ kind: "branch", text: args[creates + 1] ?? "" }];
  const rewrites =
    /^(?:rebase|merge|pull)$/.test(command) ||
    (command === "stash" && !/^(?:list|show)$/.test(args[0] ?? "")) ||
    (command === "reset" && args.some((arg) => /^--(?:hard|soft|mixed)$|[~^]/.test(arg)));
  return rewrites ? [{ kind: "history", text: ["git", command, ...args].join(" ") }] : [];
}

function forgeActionsOf({ programs, ran: { output } }: Run): GitAction[] {
  const addresses = output.match(/^https?:\/\/\S+\/(?:pulls?|merge_requests|issues|releases)\/\S+$/gm) ?? [];
  return programs
    .filter(({ program, args }) => /^(?:gh|glab|tea)$/.test(program) && FORGE_ACTION.test(args.slice(0, 2).join(" ")))
    .map(({ args: [what = "", verb = "", number = ""] }, index): GitAction => {
      const address = addresses[index];
      if (verb === "create" && /^(?:pr|mr|pulls)$/.test(what))
        return { kind: "pull request", text: address ?? "opened" };
      return { kind: "forge", text: present(what, verb, address ?? (/^\d+$/.test(number) && number)).join(" ") };
    });
}

/** The message that a commit was given on its command line, less its trailers. */
export function commitMessage({ programs, ran: { command } }: Run): string | undefined {
  const { args = [] } = programs.map(gitCall).find((call) => call?.command === "commit") ?? {};
  const message =
    args.filter((_, index) => /^-[a-z]*m$|^--message$/.test(args[index - 1] ?? "")).join("\n\n") ||
    (/\bcommit\b.*<<-? ?['"]?(\w+).*\n([\s\S]*?)\n\s*\1$/m.exec(command)?.[2] ?? "");
  return (
    message
      .replace(/^\$\(cat <<.*\n([\s\S]*)\n\s*\w+\s*\)$/, "$1")
      .replace(/^\s*(?:[A-Z][a-z]+(?:-\w+)+: |\S* ?Generated with ).*$/gm, "")
      .replace(/(?<=\n.+)\n *(?![-*\s]|\d+\. )/g, " ")
      .trim() || undefined
  );
}

/** Without the commits that were amended or reset away, a stash that came back, and repeats. */
export function standingActions(actions: readonly GitAction[]): GitAction[] {
  const standing: GitAction[] = [];
  const takeLast = (matches: (action: GitAction) => boolean) => {
    const index = standing.findLastIndex(matches);
    return index === -1 ? undefined : standing.splice(index, 1)[0];
  };
  const isCommit = ({ kind }: GitAction) => kind === "commit";
  for (const action of actions) {
    const back = /^git reset .*HEAD(?:~(\d*)|\^)$/.exec(action.text);
    for (let left = back ? Math.min(Number(back[1] || 1), standing.length) : 0; left > 0; left--) takeLast(isCommit);
    if (/^git stash pop/.test(action.text) && takeLast(({ text }) => text.startsWith("git stash"))) continue;
    if (action.kind === "pull request" && standing.some(({ text }) => text === action.text)) continue;
    const amended = action.amends ? takeLast(isCommit) : undefined;
    if (!isCommit(action)) takeLast(({ kind, text }) => kind === action.kind && text === action.text);
    const paths = amended?.paths && [...amended.paths, ...(action.paths ?? [])];
    standing.push(amended ? { ...action, text: action.text || amended.text, paths } : action);
  }
  return standing;
}
