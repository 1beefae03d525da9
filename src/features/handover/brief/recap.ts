import type { DocumentView } from "../../document/view.ts";
import { orLog } from "../../platform/log.ts";
import { reviewLines } from "../../review/summary.ts";
import type { Digest } from "../../transcript/digest.ts";
import type { Caller } from "../caller.ts";
import { digestOwnSession } from "../digest.ts";
import { readView } from "../document-file.ts";
import { readReviews } from "../review/store.ts";

export interface Recap {
  view?: DocumentView;
  digest?: Digest;
  review: string[];
}

/** Read from the whole transcript, never from an earlier summary, so the fifth compaction loses no more than the first. */
export async function gatherRecap(caller: Caller): Promise<Recap> {
  return {
    view: await orLog("reading the document", () => readView(caller.project)),
    digest: await digestOwnSession(caller),
    review: reviewLines(readReviews(caller.project)) ?? [],
  };
}
