import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { git, resolveCommit, tryGit } from "#core/git/run.ts";
import { describeHead, gitStatusOf, pathsOf, type Repository, requireRepository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { identify } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { findProject } from "#core/project/project.ts";
import { lines, present } from "#core/text/text.ts";
import { SECOND } from "#core/text/units.ts";
import { Board, type Listed } from "#core/work/board.ts";
import { isJobBranch, placeOf } from "#core/work/job-place.ts";
import { claimJob } from "./claims.ts";
import { ignoreWorktree } from "./ignore-worktree.ts";

export interface Started {
  id: string;
  worktree: string;
  branch: string;
  /** Jobs before it whose work the worktree doesn't hold. */
  missing: string[];
}

const BACKGROUND_PATIENCE = 30 * SECOND;

/** Opens a session on the job. This process holds the claim until that session's first hook takes it. */
export async function startJob(
  caller: Caller,
  id: string,
  inBackground: boolean,
  announce: (started: Started) => unknown,
): Promise<Started> {
  const repository = requireRepository(caller.project, "`job start`");
  if (!inBackground && !process.stdin.isTTY)
    throw new HandoverError("A session needs a terminal. Add --bg to start it in the background.");
  const board = new Board(repository);
  const { main, name, worktree, branch } = placeOf(repository, board.require(id).id);
  const job = await claimJob(caller, id, identify(process.pid) ?? { pid: process.pid }, {
    starting: { root: worktree },
  });
  try {
    const base =
      !job.base &&
      !existsSync(worktree) &&
      (await tryGit(repository.root, ["symbolic-ref", "--quiet", "--short", "HEAD"]));
    await ignoreWorktree(repository, main, worktree);
    await addWorktree(repository, worktree, branch);
    // Another job's branch goes when that job is merged.
    if (base && !isJobBranch(base)) await Board.change(repository, (now) => now.write(id, { base }));
    const missing = await missingWork(board, job, worktree);
    const started = { id, worktree, branch, missing };
    announce(started);
    const prompt = lines(
      `Work on job ${id}. First call Handover's job tool with the action claim and this id, for its brief.`,
      missing.length > 0 && `This worktree lacks the work of: ${missing.join("; ")}.`,
    );
    await runClient(
      main,
      [...(inBackground ? ["--bg"] : []), "--worktree", name, "--name", name, prompt],
      inBackground,
    );
    const deadline = Date.now() + BACKGROUND_PATIENCE;
    while (inBackground && isStarting(new Board(repository), id) && Date.now() < deadline) await sleep(100);
    return started;
  } catch (error) {
    await Board.change(repository, async (now) => {
      const claim = now.claims.get(id);
      if (claim?.phase !== "starting") return;
      now.setClaim(id, { ...claim, phase: "released" });
      await now.record(caller, { id, kind: "released", text: "its session did not start" });
    });
    throw error;
  }
}

const isStarting = (board: Board, id: string): boolean => board.claims.get(id)?.phase === "starting";

/** The client's own would start from the remote's HEAD. One that a former session left is used as it is. */
async function addWorktree({ root }: Repository, worktree: string, branch: string): Promise<void> {
  if (existsSync(join(worktree, ".git"))) return;
  if (!(await resolveCommit(root, "HEAD")))
    throw new HandoverError("A worktree needs a commit to start from, and there is none yet.");
  const hasBranch = await resolveCommit(root, `refs/heads/${branch}`);
  // Twice, for a locked worktree whose folder was deleted.
  await git(root, [
    "worktree",
    "add",
    "--quiet",
    ...(hasBranch ? ["--force", "--force", worktree, branch] : ["-b", branch, worktree, "HEAD"]),
  ]);
}

/** A job's work is where its last owner worked: on that working tree's branch, or still uncommitted. */
async function missingWork(board: Board, { after }: Listed, worktree: string): Promise<string[]> {
  const missing: string[] = [];
  for (const job of after.flatMap((id) => board.find(id) ?? []).filter(({ status }) => status === "done")) {
    const root = (await board.history(job.id)).findLast(({ kind }) => kind === "claimed")?.files?.[0];
    const status = root && existsSync(root) ? await gitStatusOf(findProject(root)) : undefined;
    const usual = placeOf(board.project, job.id).branch;
    const [branch, tip] = status ? [describeHead(status), status.head] : [usual, await resolveCommit(worktree, usual)];
    const isBehind = tip && !(await holds(worktree, tip));
    const isDirty = status && pathsOf(status.dirty).some((path) => !path.startsWith(".claude/"));
    const where = present(isBehind && `on ${branch}`, isDirty && `uncommitted in ${root}`);
    if (where.length > 0) missing.push(`job ${job.id} (${where.join(", and ")})`);
  }
  return missing;
}

/** Also where the commits were rebased or picked. */
async function holds(worktree: string, commit: string): Promise<boolean> {
  return !/^\+/m.test((await tryGit(worktree, ["cherry", "HEAD", commit])) ?? "+");
}

async function runClient(cwd: string, args: string[], inBackground: boolean): Promise<void> {
  const { execa } = await import("execa");
  const run = await execa("claude", args, {
    cwd,
    reject: false,
    stdio: inBackground ? "pipe" : "inherit",
    ...(inBackground && { input: "" }),
  });
  if (run.code === "ENOENT") throw new HandoverError("claude is not on PATH, so no session was started.");
  if (run.failed && inBackground)
    throw new HandoverError(`claude did not start: ${run.stderr || run.stdout || run.shortMessage}`);
}

export function renderStarted({ id, worktree, branch, missing }: Started): string {
  return lines(
    `Starting job ${id} in ${worktree}, on ${branch}.`,
    missing.length > 0 && `It comes after work that its HEAD doesn't hold yet: ${missing.join("; ")}.`,
  );
}
