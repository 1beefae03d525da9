import { mergeList, type Three } from "#core/git/merge-text.ts";
import { present } from "#core/text/text.ts";
import { appendItems, editableCopy, removeBlocks } from "./edit.ts";
import { writeField, writeList } from "./fields.ts";
import { toInline } from "./inline.ts";
import { mergeState } from "./merge-state.ts";
import { parseDocument } from "./parse.ts";
import { renderTask } from "./tasks.ts";
import { allItems, type Document, renderDocument } from "./tree.ts";
import type { DocumentView, WorkState } from "./view.ts";

/** What else the document says of it. */
export type Details = Pick<DocumentView, "verify" | "dirtyFiles" | "recovered" | "branch">;

export function detailsOf({ verify, dirtyFiles, recovered, branch }: Details): Details {
  return { verify, dirtyFiles, recovered, branch };
}

export const NO_WORK: WorkState = { failingTests: [], nextSteps: [], tasks: [] };

/** With every key, so that it can be spread over a view. */
export function stateOf({ goal, scope, workingOn, plan, failingTests, nextSteps, tasks }: WorkState): WorkState {
  return { goal, scope, workingOn, plan, failingTests, nextSteps, tasks };
}

/** What the work is about, in one text. `undefined` where there is no work. */
export function subjectOf({ goal, workingOn, nextSteps, tasks }: Partial<WorkState>): string | undefined {
  return present(goal, workingOn, nextSteps?.[0], tasks?.[0]?.subject)[0];
}

export function isSameState(one: WorkState, other = NO_WORK): boolean {
  return describeState(one).join("\n") === describeState(other).join("\n");
}

/** `state` with the changes that a person made from `before` to `now`. */
export function withEdits(state: WorkState, before: WorkState, now: WorkState): WorkState {
  if (isSameState(state, before)) return now;
  const text = (key: "goal" | "scope" | "workingOn" | "plan") => (now[key] === before[key] ? state : now)[key];
  const list = <Item>(of: (each: WorkState) => Item[]): Item[] =>
    mergeList([before, now, state].map((each) => of(each).map((item) => JSON.stringify(item))) as Three<string[]>).map(
      (item) => JSON.parse(item),
    );
  return {
    goal: text("goal"),
    scope: text("scope"),
    workingOn: text("workingOn"),
    plan: text("plan"),
    failingTests: list(({ failingTests }) => failingTests),
    nextSteps: list(({ nextSteps }) => nextSteps),
    tasks: list(({ tasks }) => tasks),
  };
}

/** Its steps and tasks as items of the document. */
export function itemsOf({ nextSteps, tasks }: WorkState): [steps: string[], tasks: string[]] {
  return [nextSteps.map((step, index) => `${index + 1}. ${toInline(step)}`), tasks.map(renderTask)];
}

/** Puts another state in the place of the document's, which the caller has kept elsewhere. */
export function showState(document: Document, state: WorkState, details?: Details): void {
  const { nextSteps, tasks, ...fields } = state;
  const notes = details?.dirtyFiles.flatMap(({ path, note }) => (note ? [[path, note]] : [])) ?? [];
  clearState(document);
  writeField(document, "dirtyFiles", "");
  mergeState(document, { summary: "", ...fields, verify: details?.verify, fileNotes: Object.fromEntries(notes) }, {});
  const [steps, open] = itemsOf(state);
  appendItems(document, "nextSteps", steps);
  appendItems(document, "tasks", open);
}

/** Takes the state out, a person's steps and tasks too. */
function clearState(document: Document): void {
  removeBlocks(document, [...allItems(document, "nextSteps"), ...allItems(document, "tasks")]);
  for (const name of ["goal", "scope", "workingOn", "plan", "planFile"] as const) writeField(document, name, "");
  writeList(document, "failingTests", []);
}

/** Takes out what told where the work stood, and means nothing once it has ended. */
export function clearTraces(document: Document): void {
  for (const name of ["branch", "dirtyFiles", "review", "recovered", "recoveredFiles", "recoveredWords"] as const)
    writeField(document, name, "");
}

/** A document's text without its work. Where two sides of a merge lack that, the third keeps its own. */
export function knowledgeIn(text: string, { withLog = true } = {}): string {
  if (!text.trim()) return text;
  const document = editableCopy(parseDocument(text));
  clearState(document);
  clearTraces(document);
  if (!withLog) removeBlocks(document, allItems(document, "log"));
  return renderDocument(document);
}

/** All of it as text, a line for each piece. */
export function describeState({ goal, scope, workingOn, plan, failingTests, nextSteps, tasks }: WorkState): string[] {
  return present(
    goal,
    scope && `Out of scope: ${scope}`,
    workingOn && `Working on: ${workingOn}`,
    plan && `Plan: ${plan}`,
    ...failingTests.map((text) => `Failing: ${text}`),
    ...nextSteps.map((text) => `Next step: ${text}`),
    ...tasks.map(
      ({ subject, description, status }) => `Task (${status}): ${present(subject, description).join(" — ")}`,
    ),
  );
}
