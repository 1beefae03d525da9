import type { Change } from "../document/change.ts";
import { type Merged, mergeChange } from "../document/merge.ts";
import type { Measured } from "../document/merge-state.ts";
import { orLog } from "../platform/log.ts";
import type { Project } from "../platform/project.ts";
import type { Digest } from "../transcript/digest.ts";
import { readDocument, writeDocument } from "./document-file.ts";
import { rememberRoots } from "./known-roots.ts";
import { gitStatusOf, measure } from "./measure.ts";
import { updateSessionRecord } from "./session-records.ts";

export interface Source {
  session?: string;
  digest?: Digest;
  recovered?: Measured["recovered"];
}

/** What a handover and a takeover share: measure, merge, write. The caller holds the document's lock. */
export async function recordGeneration(
  project: Project,
  change: Change,
  { session, digest, recovered }: Source,
): Promise<Merged> {
  const status = await gitStatusOf(project);
  const document = readDocument(project);
  const measured = { ...measure(project, { status, session, digest, document }), recovered };
  const merged = mergeChange(document, change, {
    now: new Date(),
    session,
    head: status?.head?.slice(0, 12),
    measured,
  });
  writeDocument(project, merged.document);
  await orLog("recording the handover", () => {
    rememberRoots(project);
    if (session) updateSessionRecord(project, session, { handedOverAt: merged.generation.at });
  });
  return merged;
}
