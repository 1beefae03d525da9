import { existsSync } from "node:fs";
import { withLock } from "#core/files/lock.ts";
import { pathKey, shortHash } from "#core/platform/hash.ts";
import type { Project } from "#core/project/project.ts";
import { projectState } from "#core/state/store.ts";
import type { SharedClaim } from "#core/work/job.ts";

/** What this clone and the remote last agreed on. It is the base of every merge. */
export interface Agreed {
  /** Tells this clone's claims from those of others. */
  clone: string;
  /** A hash of the remote's address, which may hold a password. Earlier releases need it; we go by the commits. */
  url: string;
  commit?: string;
  /** By id, a hash of each job's text in that commit. */
  marks: Record<string, string>;
  claims: Record<string, SharedClaim>;
  /** By id, the versions of each job of which a board that was started anew lacks some. */
  unsent?: Record<string, string[]>;
}

const fileOf = (project: Project) => projectState<Agreed>(project, "sync");

export function hasSynced(project: Project): boolean {
  return existsSync(fileOf(project).path);
}

/** A copy of the clone is another clone. What was agreed holds under any address of the remote. */
export function readAgreed(project: Project, url: string): Agreed {
  const stored = fileOf(project).read();
  const place = pathKey(project.stateDir);
  const clone = stored?.clone.endsWith(place)
    ? stored.clone
    : `${shortHash(`${Date.now()} ${Math.random()}`, 12)}-${place}`;
  const agreed = { marks: {}, claims: {}, ...stored, clone, url: pathKey(url) };
  // A push may land although we never hear of it, and its claims must still be known as ours.
  if (clone !== stored?.clone) writeAgreed(project, agreed);
  return agreed;
}

export function writeAgreed(project: Project, agreed: Agreed): void {
  fileOf(project).write(agreed);
}

export function withSyncLock<T>(project: Project, action: () => Promise<T>): Promise<T> {
  return withLock(fileOf(project).path, action);
}

export function othersClaims(claims: Agreed["claims"], clone: string): Map<string, SharedClaim> {
  return new Map(Object.entries(claims).filter(([, claim]) => claim.clone !== clone));
}
