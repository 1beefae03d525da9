import type { Recap } from "../operations/safety/after-compaction.ts";
import type { Unfinished } from "../operations/safety/unfinished.ts";
import { fitPage } from "../platform/budget.ts";
import { count, lines, listSome, oneLine, present } from "../platform/text.ts";
import { ago } from "../platform/units.ts";
import { fromSessionFolder } from "../transcript/digest.ts";
import { digestParts, taskItem } from "../transcript/digest-text.ts";
import { describeEnding } from "../transcript/ending.ts";
import { instructionsPart, MAX_BRIEF_CHARS, reviewPart } from "./brief.ts";

/** What a session is given back after a compaction. */
export function renderRecap({ view, digest, review }: Recap): string | undefined {
  const own = digest && digestParts(digest);
  const tracksTasks = digest && digest.openTasks.length + digest.finishedTasks.length > 0;
  const parts = present(
    view && instructionsPart(view),
    reviewPart(review),
    own?.words,
    own?.tasks,
    view &&
      !tracksTasks && { title: "Tasks from the last handover", items: view.tasks.map(taskItem), floor: 140, keep: 5 },
    own?.files,
    own?.failing,
  );
  if (parts.every(({ items }) => items.length === 0)) return undefined;
  const head =
    "# Handover: facts from before the compaction\nRead from the whole session. Many of the user's requests here are already done.";
  return fitPage(
    { head, parts, more: `The digest tool has more, for session ${digest?.id.slice(0, 8)}.` },
    MAX_BRIEF_CHARS,
  );
}

export function renderUnfinished({ session, digest }: Unfinished): string {
  const tasks = digest?.openTasks.map(({ subject }) => oneLine(subject, 60)) ?? [];
  const files = digest?.files.map((path) => oneLine(fromSessionFolder(digest, path), 60)) ?? [];
  return lines(
    `The previous session (${session.id.slice(0, 8)}, ${ago(session.endedAt)}) was not handed over. It was about "${session.title}". How it ended: ${describeEnding(session.ending)}.`,
    tasks.length > 0 && `It left ${count(tasks.length, "open task")}: ${listSome(tasks, 3)}.`,
    files.length > 0 && `It changed ${listSome(files, 4)}.`,
    "/takeover recovers it, if the user wants to go on with that work.",
  );
}

export function unfinishedNotice({ session }: Unfinished): string {
  return `The last session ("${oneLine(session.title, 50)}") left work unfinished. /takeover recovers it.`;
}
