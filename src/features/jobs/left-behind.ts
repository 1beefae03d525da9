// What a job's former owners left, for whoever claims it next.

import { existsSync } from "node:fs";
import type { Digest } from "#core/digest/digest.ts";
import { substanceOf } from "#core/digest/substance.ts";
import { renderDigest } from "#core/digest/text.ts";
import { tryGit } from "#core/git/run.ts";
import { describeHead, gitStatusOf, pathsOf } from "#core/git/status.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { findProject, type Project } from "#core/project/project.ts";
import { digestOf } from "#core/session/read.ts";
import { sessionsOf } from "#core/session/records.ts";
import { resolveSession } from "#core/session/resolve.ts";
import { lyingSince, readListing } from "#core/session/untracked.ts";
import { count, lines, listSome, present } from "#core/text/text.ts";
import type { Trace } from "#core/work/job.ts";

const RECOVERY_CHARS = 7000;

export async function describeLeftBehind(caller: Caller, earlier: readonly Trace[]): Promise<string> {
  const places = [...new Set(earlier.map(({ root }) => root))].map((root) => describeWork(caller.project, root));
  const recovery = await orLog("recovering a job's session", () => recover(caller, earlier));
  const told = present(...(await Promise.all(places)), recovery);
  return told.length > 0 ? ["## What its former owner left", ...told].join("\n\n") : "";
}

async function describeWork(here: Project, root: string): Promise<string | undefined> {
  if (!existsSync(root)) return `Its working tree ${root} is gone. \`handover snapshots\` lists what was kept of it.`;
  const there = findProject(root);
  const [status, listing] = [await gitStatusOf(there), readListing(there)];
  if (!status) return undefined;
  const place = root === here.root ? "this working tree" : `${root}, on ${describeHead(status)}`;
  const isBystander = listing ? lyingSince(there, listing) : () => false;
  const files = pathsOf(status.dirty.filter(({ path, unstaged }) => unstaged !== "?" || !isBystander(path))).filter(
    (path) => !path.startsWith(".claude/worktrees/"),
  );
  const commits = Number(
    status.head && (await tryGit(here.root, ["rev-list", "--count", `HEAD..${status.head}`, "--"])),
  );
  return lines(
    files.length > 0
      ? `Uncommitted work is in ${place}: ${listSome(files, 30)}.`
      : `Nothing is uncommitted in ${place}.`,
    commits > 0 && `${describeHead(status)} has ${count(commits, "commit")} that this HEAD lacks.`,
  );
}

/** The latest session that did something. One that was killed just after `/clear` did nothing. */
async function recover(caller: Caller, earlier: readonly Trace[]): Promise<string | undefined> {
  const sessions = earlier.flatMap(({ owner, session }) => present(session, ...sessionsOf(caller.project, owner)));
  let latest: Digest | undefined;
  for (const id of new Set(sessions)) {
    const found = await resolveSession(caller, id).catch(() => undefined);
    const digest = found && (await digestOf(caller.project, found, { status: gitStatusOf }));
    if (digest?.userWords.length) latest ??= digest;
    if (digest && substanceOf(digest) === "changed") {
      latest = digest;
      break;
    }
  }
  const note = "This is a record of the past, and the agent's claims in it are unchecked.";
  return latest && renderDigest(latest, { maxChars: RECOVERY_CHARS, note });
}
