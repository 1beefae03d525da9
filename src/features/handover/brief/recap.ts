import { type Digest, shortId } from "#core/digest/digest.ts";
import { failingPart, filesPart, gitPart, taskItem, tasksPart, wordsPart } from "#core/digest/parts.ts";
import type { DocumentView } from "#core/document/view.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { ownDigest } from "#core/session/read.ts";
import { readSessionRecord, updateSessionRecord } from "#core/session/records.ts";
import { fitPage, type Page, type Part } from "#core/text/budget.ts";
import { lines, present } from "#core/text/text.ts";
import {
  deadEndsPart,
  describeAge,
  goalPart,
  instructionParts,
  MAX_BRIEF_CHARS,
  nextStepsPart,
  reviewPart,
} from "./brief-report.ts";
import { briefOrDocument } from "./without-state.ts";

export interface Recap {
  view?: DocumentView;
  job?: Part[];
  digest?: Digest;
  review: string[];
}

/** Read from the whole transcript, never from an earlier summary, so the fifth compaction loses no more than the first. */
export async function gatherRecap(caller: Caller, contributors: Contributors): Promise<Recap> {
  const [brief, digest] = await Promise.all([
    orLog("reading the document", () => briefOrDocument(caller, contributors)),
    ownDigest(caller),
  ]);
  return { ...brief, digest, review: brief?.review ?? [] };
}

/** What a session is given back after a compaction. The client's summary tells the story. */
export function renderRecap({ view, job = [], digest, review }: Recap): string | undefined {
  const tracksTasks = digest && digest.openTasks.length + digest.finishedTasks.length > 0;
  const parts = present(
    ...(view ? instructionParts(view) : []),
    ...job,
    reviewPart(review),
    digest && wordsPart(digest.userWords.filter(({ rewound }) => !rewound)),
    view && goalPart(view),
    view && { ...nextStepsPart(view), title: "Next steps at the last handover" },
    digest && tasksPart(digest),
    view &&
      !tracksTasks && { title: "Tasks from the last handover", items: view.tasks.map(taskItem), floor: 140, keep: 5 },
    view && { ...deadEndsPart(view), keep: 5 },
    ...(digest ? [filesPart(digest), failingPart(digest), gitPart(digest)] : []),
  );
  if (parts.every(({ items }) => items.length === 0)) return undefined;
  const page: Page = {
    head: lines(
      "# Handover: facts from before the compaction",
      `Read from the whole session${view ? ` and the handover (${describeAge(view)})` : ""}. Many of the requests and steps here are already done.`,
    ),
    parts,
    more: `The digest tool has more, for session ${shortId(digest?.id ?? "")}.`,
  };
  return fitPage(page, MAX_BRIEF_CHARS);
}

/** Notes whether the mod is replacing the conversation, which then needs no recap. Gives what was noted before. */
export function noteReplaced({ project, session }: Caller, isReplaced: boolean): boolean {
  const was = Boolean(session && readSessionRecord(project, session).isReplaced);
  if (session && was !== isReplaced) updateSessionRecord(project, session, { isReplaced });
  return was;
}
