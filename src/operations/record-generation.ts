import type { Change } from "../document/change.ts";
import { type Merged, mergeChange } from "../document/merge.ts";
import type { Measured } from "../document/merge-state.ts";
import { orLog } from "../platform/log.ts";
import type { Project } from "../platform/project.ts";
import { present } from "../platform/text.ts";
import type { Digest } from "../transcript/digest.ts";
import { readDocument, writeDocument } from "./document-file.ts";
import { rememberRoots } from "./known-roots.ts";
import { gitStatusOf, measure } from "./measure.ts";
import { updateSessionRecord } from "./session-records.ts";
import { trySuppressionNews } from "./suppressions/news.ts";

export interface Source {
  session?: string;
  digest?: Digest;
  transcript?: string;
  recovered?: Measured["recovered"];
}

export interface Recorded extends Merged {
  warnings: string[];
}

/** What a handover and a takeover share: measure, merge, write. The caller holds the document's lock. */
export async function recordGeneration(
  project: Project,
  change: Change,
  { session, digest, transcript, recovered }: Source,
): Promise<Recorded> {
  const status = await gitStatusOf(project);
  const document = readDocument(project);
  const measured = { ...measure(project, { status, session, digest, document }), recovered };
  const patches = recovered || !project.git ? transcript : undefined;
  const { suppressions, problem } = await trySuppressionNews(project, {
    document,
    session,
    digest,
    patches,
    given: change.suppressed,
  });
  const merged = mergeChange(document, change, {
    now: new Date(),
    session,
    head: status?.head?.slice(0, 12),
    measured,
    suppressions,
  });
  writeDocument(project, merged.document);
  await orLog("recording the handover", () => {
    rememberRoots(project);
    if (session) updateSessionRecord(project, session, { handedOverAt: merged.generation.at });
  });
  return { ...merged, warnings: present(problem) };
}
