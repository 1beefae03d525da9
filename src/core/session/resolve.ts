import { resolve } from "node:path";
import { isChore, substanceOf } from "#core/digest/substance.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { listSome } from "#core/text/text.ts";
import { MB } from "#core/text/units.ts";
import { findTranscript, transcriptFile } from "#core/transcript/locate.ts";
import { listSessions, type SessionInfo } from "./list.ts";
import { digestOf, type FoundSession } from "./read.ts";

export class UnknownSession extends HandoverError {}

const RECENT = 20;

/** Finds a session by its file, its id or the start of its id. The default is the newest other one that did something. */
export async function resolveSession(caller: Caller, name: string | undefined): Promise<FoundSession> {
  if (!name) {
    const newest = await defaultSession(caller.project, await listSessions(caller, RECENT));
    if (newest) return newest;
    throw new HandoverError(
      `No earlier session of ${caller.project.root} was found. Claude Code deletes transcripts after 30 days by default.`,
    );
  }
  const exact = transcriptFile(resolve(name)) ?? findTranscript(name);
  if (exact) return exact;
  const [match, ...others] = (await listSessions(caller)).filter(({ id }) => id.startsWith(name));
  if (!match)
    throw new UnknownSession(
      `"${name}" is neither a file nor a session of this project. \`handover sessions\` lists them.`,
    );
  if (others.length === 0) return match;
  const ids = [match, ...others].map(({ id }) => id);
  throw new HandoverError(`"${name}" fits several sessions: ${listSome(ids, 5)}. Give more of the id.`);
}

/** A question or a chore that came afterwards does not hide the session that did the work. */
export async function defaultSession(
  project: Project,
  sessions: readonly SessionInfo[],
): Promise<SessionInfo | undefined> {
  let looked: SessionInfo | undefined;
  const others = sessions.filter(({ current }) => !current).slice(0, RECENT);
  for (const session of others) {
    if (session.handedOver) return looked ?? session;
    const digest = await digestOf(project, session, { maxBytes: MB });
    const substance = substanceOf(digest);
    if (substance === "changed" || !isChore(digest)) return session;
    if (substance) looked ??= session;
  }
  return looked ?? others[0];
}
