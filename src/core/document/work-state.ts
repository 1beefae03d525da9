import { present } from "#core/text/text.ts";
import { removeBlocks } from "./edit.ts";
import { writeField, writeList } from "./fields.ts";
import { allItems, type Document } from "./tree.ts";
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
