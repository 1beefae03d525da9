// A session that `handover continue` started has no request of its own. Like a fork, it holds the history of its source.

import { join } from "node:path";
import type { Digest } from "#core/digest/digest.ts";
import { readState, stateFileName, writeState } from "#core/files/store.ts";
import type { Project } from "#core/project/project.ts";
import { abridge } from "./abridge.ts";
import { continued } from "./latest.ts";

const pathOf = (project: Project, session: string): string =>
  join(project.stateDir, "continued", stateFileName(session));

export function keepSource(project: Project, digest: Digest): void {
  writeState(pathOf(project, digest.id), { digest: abridge(digest) }, { mode: 0o600, keep: 50 });
}

export function withSource(project: Project, digest: Digest): Digest {
  const { sessions: [from] = [], at = "", isJoined } = digest.continues ?? {};
  const source = from && !isJoined && readState<{ digest: Digest }>(pathOf(project, from))?.digest;
  if (!source) return digest;
  const sessions = [source.id, ...(source.continues?.sessions ?? [])];
  return {
    ...continued(source, digest, false),
    firstRecord: digest.firstRecord,
    partial: digest.partial ?? source.partial,
    continues: { sessions, at, isJoined: true },
  };
}

/** Whether a later session holds all that this one did. */
export function isCarriedInto({ continues }: Digest, { id, workedAt = "" }: Digest): boolean {
  return Boolean(continues?.isJoined && continues.sessions.includes(id) && workedAt <= continues.at);
}
