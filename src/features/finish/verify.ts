import { toCode, toFence } from "#core/document/inline.ts";
import type { DocumentView } from "#core/document/view.ts";
import { Moved, requireUnmoved } from "#core/git/branch.ts";
import { changedPaths } from "#core/git/objects.ts";
import { treeOfSelection } from "#core/git/private-index.ts";
import { isSecretFile } from "#core/git/selection.ts";
import { type GitStatus, pathsOf, type Repository, readStatus } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Project } from "#core/project/project.ts";
import { relist } from "#core/session/untracked.ts";
import { redact } from "#core/text/redact.ts";
import { lines, listSome, printable } from "#core/text/text.ts";
import { KB } from "#core/text/units.ts";
import { documentInGit } from "#features/handover/commit/select-work.ts";
import type { BranchWork } from "./branch-work.ts";
import type { Plan } from "./plan.ts";

export function verificationCommand(view: DocumentView | undefined): string {
  const command = view?.verify;
  if (!command)
    throw new HandoverError(
      'The document has no verification command. A handover gives one as "verify"; nothing was changed.',
    );
  if (printable(redact(command)) === command) return command;
  throw new HandoverError(
    "The verification command has control characters or a secret in it. What can't be shown as it is, is not run.",
  );
}

/** Every line of it, each on a line of its own. */
export function showCommand(command: string): string {
  return command.includes("\n") ? `\n${toFence(command)}\n` : toCode(command);
}

/** The command runs in the working tree, so that must hold no work but what is committed. */
export function requireVerifiable({ branch, commits }: Plan): void {
  if (!branch || branch.obstacle) return;
  const { neighbours, leftOut, uncommitted } = branch;
  const lacking = [
    ...neighbours,
    ...leftOut.flatMap(({ path, reason }) => (isSecretFile(path) ? [] : `${path} (${reason})`)),
    ...(commits ? [] : uncommitted),
  ];
  if (lacking.length > 0)
    throw new HandoverError(
      `--verify would check changes that the commit lacks: ${listSome(lacking, 10)}. Commit, stash or ignore them first.`,
    );
}

/** Handover's own files change as the work ends, and no verification is of them. */
export async function changesBetween(repository: Repository, from: string, to: string): Promise<string[]> {
  const document = documentInGit(repository);
  const paths = await changedPaths(repository.root, from, to);
  return paths.filter((path) => path !== document && !path.startsWith(".claude/jobs/"));
}

/** The one place where text of the document is run. Only `--verify` leads here. */
export async function runVerification(project: Project, { view, branch }: Plan): Promise<string> {
  const command = verificationCommand(view);
  if (!branch) return run(project, command);
  const { repository, files } = branch;
  const before = await readStatus(repository);
  const tree = await treeOfWork(branch, before);
  let after = before;
  await run(project, command).finally(async () => {
    after = await readStatus(repository);
    // Its logs and reports are no part of the work.
    const untracked = pathsOf(after.dirty.filter(({ unstaged }) => unstaged === "?"));
    relist(project, { before: untracked.filter((path) => !files.includes(path)) });
  });
  await requireUnmoved(repository, before);
  const changed = await changesBetween(repository, tree, await treeOfWork(branch, after));
  if (changed.length === 0) return command;
  throw new Moved(`Files changed while the verification ran, so it says nothing of them: ${listSome(changed, 10)}.`);
}

/** For a commit that is checked out, and must be all that the command sees. */
export async function verifyCommit(plan: Plan, work: BranchWork, head: string): Promise<string> {
  const { repository, status } = work;
  await requireUnmoved(repository, { branch: status.branch, head });
  const changed = await changesBetween(repository, head, await treeOfWork(work, await readStatus(repository)));
  if (changed.length > 0) throw new Moved(`Files have changed meanwhile: ${listSome(changed, 10)}.`);
  return runVerification(repository, plan);
}

function treeOfWork({ repository, files, selection: { leftOut } }: BranchWork, status: GitStatus): Promise<string> {
  const [taken, left] = [new Set(files), new Set(pathsOf(leftOut))];
  const included = status.dirty.filter(({ path, unstaged }) => (unstaged === "?" ? taken.has(path) : !left.has(path)));
  return treeOfSelection(repository, status, { included, leftOut });
}

const SHOWN_LINES = 40;

async function run({ root }: Project, command: string): Promise<string> {
  const { execa } = await import("execa");
  const running = execa(command, { cwd: root, shell: true, stdin: "ignore", all: true, buffer: false, reject: false });
  let output = "";
  for await (const chunk of running.all.setEncoding("utf8")) output = (output + chunk).slice(-16 * KB);
  const { failed, exitCode, signal } = await running;
  if (!failed) return command;
  throw new HandoverError(
    lines(
      `${showCommand(command)} failed (${signal ?? `exit code ${exitCode}`}), so \`done\` stopped.`,
      ...output.split("\n").slice(-SHOWN_LINES),
    ),
  );
}
