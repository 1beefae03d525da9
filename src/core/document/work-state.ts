import { present } from "#core/text/text.ts";
import { editableCopy, removeBlocks } from "./edit.ts";
import { writeField, writeList } from "./fields.ts";
import { parseDocument } from "./parse.ts";
import { allItems, type Document, renderDocument } from "./tree.ts";
import type { DocumentView } from "./view.ts";
import { viewDocument } from "./view.ts";

/** The part of the document that belongs to one line of work, and ends with it. The rest is the project's. */
export type WorkState = Pick<
  DocumentView,
  "goal" | "scope" | "workingOn" | "plan" | "failingTests" | "nextSteps" | "tasks"
>;

export const NO_WORK: WorkState = { failingTests: [], nextSteps: [], tasks: [] };

/** With every key, so that it can be spread over a view. */
export function stateOf({ goal, scope, workingOn, plan, failingTests, nextSteps, tasks }: WorkState): WorkState {
  return { goal, scope, workingOn, plan, failingTests, nextSteps, tasks };
}

/** What the work is about, in one text. `undefined` where there is no work. */
export function subjectOf({ goal, workingOn, nextSteps, tasks }: Partial<WorkState>): string | undefined {
  return present(goal, workingOn, nextSteps?.[0], tasks?.[0]?.subject)[0];
}

/** Takes the state out, a person's steps and tasks too. The caller has kept it elsewhere. */
export function clearState(document: Document): void {
  removeBlocks(document, [...allItems(document, "nextSteps"), ...allItems(document, "tasks")]);
  for (const name of ["goal", "scope", "workingOn", "plan", "planFile"] as const) writeField(document, name, "");
  writeList(document, "failingTests", []);
}

export function readWorkState(document: Document): WorkState {
  return stateOf(viewDocument(document, undefined, []));
}

/** Takes out what told where the work stood, and means nothing once it has ended. */
export function clearTraces(document: Document): void {
  for (const name of ["branch", "dirtyFiles", "review", "recovered", "recoveredFiles", "recoveredWords"] as const)
    writeField(document, name, "");
}

/** A document's text without its line of work. Where two sides of a merge lack that, the third keeps its own. */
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
