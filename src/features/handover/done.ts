import { substanceOf } from "#core/digest/substance.ts";
import { describeEntry } from "#core/document/describe.ts";
import { readDocument } from "#core/document/file.ts";
import { isOpen, uniteTasks } from "#core/document/tasks.ts";
import { viewDocument } from "#core/document/view.ts";
import type { WorkState } from "#core/document/work-state.ts";
import { NO_WORK, stateOf, subjectOf } from "#core/document/work-state.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { ledgerOf } from "#core/ledger/history.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import { digestOwnSession } from "#core/session/read.ts";
import { redactAll } from "#core/text/redact.ts";
import { lines, listSome, oneLine, present } from "#core/text/text.ts";
import type { Saved } from "./save.ts";
import { save } from "./save.ts";
import { renderSaved } from "./save-report.ts";
import { ownWork } from "./standing.ts";

/** What ending the work took out of the document, and what it leaves open. */
export interface Done {
  archived: WorkState;
  openTasks: string[];
  openSuppressions: string[];
  /** Absent in a dry run. */
  saved?: Saved;
}

export interface DoneOptions {
  summary?: string;
  dryRun?: boolean;
}

/** Ends the caller's work. Its state goes to the ledger, where `recall` finds it, and knowledge stays. */
export async function done(
  caller: Caller,
  { summary, dryRun }: DoneOptions,
  contributors: Contributors,
): Promise<Done> {
  const { project, session } = caller;
  const document = readDocument(project);
  const view = document && viewDocument(document);
  const state = stateOf((await ownWork(caller, document, contributors)).state ?? view ?? NO_WORK);
  const digest = await digestOwnSession(caller);
  // Work that was never handed over ends too, so that the next session is not told to go on with it.
  const unsaved = digest && substanceOf(digest) === "changed" ? digest.title : undefined;
  const archived = subjectOf(state) ? state : { ...state, goal: unsaved };
  if (!subjectOf(archived) && !archived.scope)
    throw new HandoverError(
      "There is no work to end: no goal, next step or task of yours is open. Nothing was changed.",
    );

  const tasks = uniteTasks([...archived.tasks, ...(digest?.finishedTasks ?? []), ...(digest?.openTasks ?? [])]);
  const openTasks = tasks.filter(isOpen).map((task) => task.subject);
  if (dryRun) return { archived, openTasks, openSuppressions: (view?.suppressed ?? []).map(describeEntry) };

  await Promise.all(contributors.map((each) => each.beforeDone?.(caller)));
  // First, and not by `record`: if the archive can't be written, the state must stay where it is.
  await ledgerOf(project).append(
    redactAll([{ type: "done", session, text: archiveText({ ...archived, tasks }, summary) }]),
  );
  const change = { summary: `Done: ${summary?.trim() || "the work is finished"}` };
  const saved = await save(caller, change, contributors, { ends: true });
  return {
    archived,
    openTasks,
    openSuppressions: viewDocument(saved.merged.document).suppressed.map(describeEntry),
    saved,
  };
}

function archiveText(
  { goal, scope, workingOn, plan, failingTests, nextSteps, tasks }: WorkState,
  summary?: string,
): string {
  return lines(
    goal,
    summary,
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

export function renderDone({ archived, openTasks, openSuppressions, saved }: Done): string {
  const quoted = (texts: readonly string[]) =>
    listSome(
      texts.map((text) => `"${oneLine(text, 100)}"`),
      20,
    );
  const text = lines(
    `${saved ? "Ended" : "This would end"} ${quoted(present(subjectOf(archived) ?? archived.scope))}. Its goal, next steps and tasks ${saved ? "are in" : "would go to"} the archive, which \`handover recall\` searches.`,
    openTasks.length > 0 && `Tasks that were still open: ${quoted(openTasks)}.`,
    openSuppressions.length > 0 && `Still suppressed, and still in the document: ${quoted(openSuppressions)}.`,
  );
  return lines(text, saved && renderSaved(saved, ""));
}
