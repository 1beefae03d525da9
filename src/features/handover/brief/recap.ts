import type { Digest } from "#core/digest/digest.ts";
import { readView } from "#core/document/file.ts";
import type { DocumentView } from "#core/document/view.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { digestOwnSession } from "#core/session/read.ts";
import { openReview } from "../standing.ts";

export interface Recap {
  view?: DocumentView;
  digest?: Digest;
  review: string[];
}

/** Read from the whole transcript, never from an earlier summary, so the fifth compaction loses no more than the first. */
export async function gatherRecap(caller: Caller, contributors: Contributors): Promise<Recap> {
  return {
    view: await orLog("reading the document", () => readView(caller.project)),
    digest: await digestOwnSession(caller),
    review: await openReview(caller.project, contributors),
  };
}
