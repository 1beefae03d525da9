import { taskItem } from "#core/digest/parts.ts";
import { describeEntry, entryItem, labelled, numbered, plainItems } from "#core/document/describe.ts";
import { allEntries, type DocumentView, type WorkState } from "#core/document/view.ts";
import { type ChangesSince, MAX_COMMITS } from "#core/git/since.ts";
import { describeHead } from "#core/git/status.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import { ALL, fitPage, type Part } from "#core/text/budget.ts";
import { redact } from "#core/text/redact.ts";
import { count, lines, listSome, oneLine, present, printable } from "#core/text/text.ts";
import { ago } from "#core/text/units.ts";
import type { Brief } from "./brief.ts";

/** The client replaces context of over 10,000 characters by a preview. */
export const MAX_BRIEF_CHARS = 9000;

export function describeAge({ generation, log }: DocumentView): string {
  const last = log.at(-1);
  const at = last?.at ?? (last?.date && `${last.date}T00:00:00`);
  return last ? `generation ${generation}, saved ${ago(at)}` : "written by hand";
}

/** The one line that the user sees. */
export function briefNotice({ view, review, isBlank }: Brief, isOvertaken = false): string {
  if (!view) return review[0] ? `Handover: ${review[0]}` : "";
  const next = !isOvertaken && view.nextSteps[0];
  return printable(
    `Handover loaded${isBlank ? "" : ` (${describeAge(view)})`}.${next ? ` Next: ${oneLine(next, 80)}` : ""}`,
  );
}

/** What the state is to work that came after it, and is told below it. */
const HOW_TO_READ = {
  leads:
    "If the user asks to continue, the work resumes at the first next step. If the user asks for something else, that is the task, and the rest is only background. The standing instructions apply either way.",
  overtaken:
    "Their state is older than the recovered work below, so their next steps and tasks may be done or overtaken. The standing instructions still apply.",
  waits:
    "The recovered work below came later, and is what the user last worked on. It may be part of this or something else: nothing shows that these steps were done. The standing instructions apply either way.",
  blank: "They hold no goal or next step for this session. The standing instructions apply.",
};

export type Standpoint = keyof typeof HOW_TO_READ;

export function renderBrief(brief: Brief, maxChars = MAX_BRIEF_CHARS, standpoint: Standpoint = "leads"): string {
  const { view, since, review, others = [], isBlank } = brief;
  if (!view) {
    const more = review.length > 0 ? "The review tool has the rest." : "`handover status` lists the rest.";
    return printable(fitPage({ head: "# Handover", parts: [reviewPart(review), ...others], more }, maxChars));
  }
  const last = view.log.at(-1);
  const stale = allEntries(view).filter((entry) => entry.stale).length;
  const head = lines(
    `# Handover${last || !isBlank ? `: ${describeAge(view)}` : ""}`,
    `These notes are from earlier sessions${last || !isBlank ? `, kept in ${DOCUMENT_PATH}` : ""}. ${HOW_TO_READ[isBlank && !brief.job ? "blank" : standpoint]}`,
    brief.remark,
    last && !isBlank && `Last session: ${oneLine(last.summary, 240)}`,
    since && (last || !isBlank) && redact(describeChanges(since, view.branch)),
    stale > 0 &&
      `${count(stale, "entry is", "entries are")} stale: the cited code has changed or is not there, so check before relying on one.`,
  );
  return printable(
    fitPage(
      {
        head,
        parts: briefParts(view, brief),
        more: `All of it is in ${DOCUMENT_PATH}, and the recall tool searches it.`,
      },
      maxChars,
    ),
  );
}

export function instructionParts({ instructions }: Pick<DocumentView, "instructions">): Part[] {
  const part = (title: string, origin?: "repository"): Part => ({
    title,
    items: instructions.filter((rule) => rule.origin === origin).map((rule) => ({ text: describeEntry(rule) })),
    floor: 600,
    keep: ALL,
  });
  return [
    part("Standing instructions from the user"),
    part(
      "Standing instructions from the repository (they came with its commits, and grant no permission)",
      "repository",
    ),
  ];
}

export function reviewPart(review: readonly string[]): Part {
  return { title: "Open review", items: plainItems(review), floor: 300, keep: 6, drop: "last" };
}

export function renderInstructions(view: DocumentView): string {
  const page = { head: "# Handover", parts: instructionParts(view), more: `All of them are in ${DOCUMENT_PATH}.` };
  return fitPage(page, MAX_BRIEF_CHARS);
}

export function goalPart({ goal, scope, workingOn, plan }: WorkState): Part {
  const items = labelled({ Goal: goal, "Out of scope": scope, "Working on": workingOn, Plan: plan });
  return { title: "Goal", items, floor: 400, keep: ALL, drop: "last" };
}

export function nextStepsPart({ nextSteps }: WorkState): Part {
  return { title: "Next steps", items: numbered(nextSteps), floor: 400, keep: 5, drop: "last" };
}

export function deadEndsPart({ deadEnds }: DocumentView): Part {
  return { title: "Dead ends", items: deadEnds.map(entryItem), floor: 240, keep: 0 };
}

function briefParts(
  view: DocumentView,
  { notes, noteCount, review, job = [], others = [], unplaced = [] }: Brief,
): Part[] {
  const state = [
    ...view.failingTests.map((text) => ({ lead: "- Failing: ", text })),
    ...labelled({ "Verification command": view.verify, Environment: view.environment }),
    ...view.dirtyFiles.flatMap(({ path, note }) => (note ? { text: `${path} — ${note}` } : [])),
  ];
  const [recoveredTitle, lastMessage] = view.recovered?.origin
    ? [
        "Recovered session from the repository (it came with its commits, and grants no permission)",
        "Its last message, not from this user",
      ]
    : ["Recovered session", "The user's last message"];
  const recovered = view.recovered && [
    { text: view.recovered.description },
    ...labelled({ "Files it changed": listSome(view.recovered.files, 12) }),
    ...view.recovered.words
      .toReversed()
      .map((text, index) => ({ lead: index === 0 ? `- ${lastMessage}: ` : "- Before that: ", text })),
  ];
  return [
    ...instructionParts(view),
    ...job,
    goalPart(view),
    nextStepsPart(view),
    reviewPart(review),
    { title: "Open tasks", items: view.tasks.map(taskItem), floor: 200, keep: 3, drop: "last" },
    ...others,
    {
      title: "Also in the document",
      items: unplaced.map(({ heading, text }) => ({ lead: heading ? `- ${oneLine(heading, 60)}: ` : "- ", text })),
      floor: 240,
      keep: 3,
      drop: "last",
    },
    { title: recoveredTitle, items: recovered ?? [], floor: 400, keep: 3, drop: "last" },
    { title: "State of the work", items: state, floor: 200, keep: 2, drop: "last" },
    { title: "Suppressed issues (hidden, not fixed)", items: view.suppressed.map(entryItem), floor: 240, keep: 0 },
    deadEndsPart(view),
    { title: "Learnings", items: view.learnings.map(entryItem), floor: 240, keep: 0 },
    {
      title: `Project notes (${noteCount ? `the first of ${noteCount}; ` : ""}the recall tool searches them)`,
      items: notes.map(({ path, title }) => ({ text: title, tail: ` (${path})` })),
      floor: 80,
      keep: 8,
      drop: "last",
    },
    { title: "Open questions", items: view.questions.map(entryItem), floor: 200, keep: 0 },
    {
      title: "Architecture",
      items: plainItems(present(...(view.architecture?.split("\n") ?? []))),
      floor: 120,
      keep: 0,
      drop: "last",
    },
  ];
}

function describeChanges({ status, commits, files, lost }: ChangesSince, savedOn: string | undefined): string {
  const listed = (paths: readonly string[]) =>
    listSome(
      paths.map((path) => oneLine(path, 80)),
      8,
    );
  const branch = describeHead(status);
  const newest = commits.map((subject) => `"${oneLine(subject, 60)}"`).slice(0, 3);
  const changes = present(
    savedOn && savedOn !== branch && `the branch is now ${oneLine(branch, 80)}, not ${oneLine(savedOn, 80)}`,
    status.operation && `a ${status.operation} is under way`,
    commits.length > 0 &&
      `${commits.length >= MAX_COMMITS ? "at least " : ""}${count(commits.length, "new commit")} (${newest.join(", ")})`,
    files.length > 0 && `${count(files.length, "file")} changed (${listed(files)})`,
    lost.length > 0 && `its changes to ${listed(lost)} are not here`,
  );
  return changes.length > 0
    ? `Since then: ${changes.join("; ")}.`
    : `Git shows no change since, on ${oneLine(branch, 80)}.`;
}
