import { describeFailure, taskItem } from "#core/digest/parts.ts";
import { describeEntry, labelled, NOT_THE_USERS, numbered, plainItems } from "#core/document/describe.ts";
import { ENTRY_KIND_KEYS, SECTION_TITLES } from "#core/document/sections.ts";
import { isOpen } from "#core/document/tasks.ts";
import { allEntries, type DocumentView, type EntryView } from "#core/document/view.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import { fitPage, type Item, type Part } from "#core/text/budget.ts";
import { lines } from "#core/text/text.ts";
import { describeAge } from "./brief/brief-report.ts";
import type { Facts } from "./facts.ts";
import { describeGitState } from "./git-state.ts";

/** A handover is often asked for when the context is nearly full. */
const MAX_FACTS_CHARS = 16_000;

export function renderFacts(facts: Facts, foot = "Next: send one change to the save tool."): string {
  const { view, status, digest, measured, sessionFiles, bystanders, suppressions, rejected } = facts;
  const head = lines(
    view ? `# Document: ${describeAge(view)}` : "# There is no document yet; this handover starts it",
    `Git: ${describeGitState(status)}`,
  );
  const listed = new Set([...sessionFiles, ...bystanders]);
  const parts = [
    ...(view ? documentParts(view) : []),
    {
      ...part(
        "Other open work (if this session did one of these, give its id as work)",
        plainItems(facts.otherWork),
        5,
      ),
      drop: "last" as const,
    },
    part(
      "New suppressions (code saves these; to add why, give one with the same location)",
      plainItems(suppressions?.found.map(({ location, text }) => `${location} — ${text}`)),
    ),
    part(
      "Possible suppressions (give those that hide a problem under suppressed, with their location)",
      plainItems(suppressions?.possible),
      5,
    ),
    part("Suppressions that are gone (code retires these)", plainItems(suppressions?.gone)),
    part(
      "Possible dead ends (save those that are, with their command)",
      plainItems(digest?.stuck.map((failure) => `Failed ${failure.times} times running: ${describeFailure(failure)}`)),
    ),
    part("Proposals that a review rejected (possible dead ends too)", plainItems(rejected)),
    part("Open tasks of this session (code saves these)", measured.tasks?.filter(isOpen).map(taskItem)),
    part("Failing (code saves these unless you give failingTests)", plainItems(measured.failing)),
    part(
      "Plan approved in this session",
      labelled({ File: measured.plan, Text: measured.plan ? undefined : digest?.plan }),
    ),
    part("Changed in this session", plainItems(sessionFiles)),
    part("Other uncommitted files", plainItems(measured.dirtyFiles?.filter((path) => !listed.has(path)))),
    part("Untracked, and no session's work (left out unless you give them in include)", plainItems(bystanders)),
  ];
  return fitPage(
    {
      head,
      parts,
      more: `The entries are whole in ${DOCUMENT_PATH}.`,
      foot,
    },
    MAX_FACTS_CHARS,
  );
}

function part(title: string, items: Item[] = [], keep = 10): Part {
  return { title, items, floor: 160, keep };
}

function documentParts(view: DocumentView): Part[] {
  const { goal, scope, workingOn, plan, verify, environment, architecture } = view;
  return [
    part(
      "Stale: look at the code, then confirm or retire each",
      allEntries(view).flatMap(({ id, stale, text }) =>
        stale ? { lead: `- [${id}] `, text: `${stale}: ${text}` } : [],
      ),
      30,
    ),
    part(
      "Fields (each is kept unless you give it)",
      labelled({ goal, scope, workingOn, plan, verify, environment, architecture }),
    ),
    part("Next steps so far", numbered(view.nextSteps)),
    part(
      "Inherited tasks (repeat those still open; mark the finished ones completed)",
      view.tasks.map(taskItem),
      Number.POSITIVE_INFINITY,
    ),
    ...ENTRY_KIND_KEYS.map((kind) => part(SECTION_TITLES[kind], view[kind].map(itemWithId))),
  ];
}

function itemWithId(entry: EntryView): Item {
  const remark = entry.origin ? NOT_THE_USERS : entry.status;
  return { lead: `- [${entry.id}] ${remark ? `(${remark}) ` : ""}`, text: describeEntry(entry) };
}
