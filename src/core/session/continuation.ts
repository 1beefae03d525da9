// A session that `handover continue` started has no request of its own. Like a fork, it holds the history of its source.

import type { Digest } from "#core/digest/digest.ts";
import type { Project } from "#core/project/project.ts";
import { projectState } from "#core/state/store.ts";
import { readCheckpoint } from "./checkpoints.ts";
import { continued } from "./latest.ts";

export function withSource(project: Project, digest: Digest): Digest {
  const { sessions: [from] = [], at = "", isJoined } = digest.continues ?? {};
  if (!from || isJoined) return digest;
  const source =
    projectState<{ digest: Digest }>(project, "continued", from).read()?.digest ??
    readCheckpoint(project, from, { inBrief: true })?.digest;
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
