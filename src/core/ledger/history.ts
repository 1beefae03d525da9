import { orLog } from "#core/platform/log.ts";
import type { Project } from "#core/project/project.ts";
import { redactAll } from "#core/text/redact.ts";
import type { Happening } from "./event.ts";
import { Ledger } from "./ledger.ts";

export function ledgerOf({ stateDir }: Project): Ledger {
  return new Ledger(stateDir);
}

/** Notes what has already happened, so a failure here undoes nothing and goes to the log. */
export async function record(project: Project, ...happenings: Happening[]): Promise<void> {
  if (happenings.length > 0) await orLog("writing the ledger", () => ledgerOf(project).append(redactAll(happenings)));
}
