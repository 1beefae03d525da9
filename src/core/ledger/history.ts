import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { isFirstTime } from "#core/session/records.ts";
import { redactAll } from "#core/text/redact.ts";
import type { Snapshot } from "#features/safety/git/snapshot.ts";
import type { Happening } from "./event.ts";
import { Ledger } from "./ledger.ts";

export function ledgerOf({ stateDir }: Project): Ledger {
  return new Ledger(stateDir);
}

/** Notes what has already happened, so a failure here undoes nothing and goes to the log. */
export async function record(project: Project, ...happenings: Happening[]): Promise<void> {
  if (happenings.length > 0) await orLog("writing the ledger", () => ledgerOf(project).append(redactAll(happenings)));
}

export function recordSnapshots(project: Project, snapshots: readonly Snapshot[]): Promise<void> {
  const fresh = snapshots.filter(({ isNew }) => isNew);
  return record(project, ...fresh.map(({ id, reason }): Happening => ({ type: "snapshot", id, text: reason })));
}

/** At the first prompt, so that a session which was opened and closed leaves no event. */
export async function recordSession(caller: Caller): Promise<void> {
  const { project, session } = caller;
  if (session && isFirstTime(caller, "in the ledger"))
    await record(project, { type: "session", session, text: `Started in ${project.root}` });
}
