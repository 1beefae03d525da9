import { redact } from "#core/text/redact.ts";
import { present, sameTextKey } from "#core/text/text.ts";
import { writeArchitecture } from "./architecture.ts";
import type { Change } from "./change.ts";
import { DASH } from "./entries.ts";
import { fieldLine, readField, readMarkdownValues, writeField, writeList } from "./fields.ts";
import { fromInline, leadingCode, toCode, toInline } from "./inline.ts";
import { writeNextSteps } from "./next-steps.ts";
import { isOpen, readTasks, type Task, uniteTasks, writeTasks } from "./tasks.ts";
import type { Document } from "./tree.ts";

/** What code measured. A fact that could not be measured is absent, and its field keeps its value. */
export interface Measured {
  branch?: string;
  dirtyFiles?: readonly string[];
  /** All the session's tasks, the finished ones too. */
  tasks?: readonly Task[];
  failing?: readonly string[];
  plan?: string;
  review?: readonly string[];
  recovered?: { description: string; files: readonly string[]; words: readonly string[] };
}

const MAX_LISTED_FILES = 60;
const PROSE_FIELDS = ["goal", "scope", "workingOn", "environment"] as const;

/** Replaces Current State, Next Steps, Alignment Check and Architecture Snapshot by what is given or measured. Returns the prose and steps written. */
export function mergeState(document: Document, change: Change, measured: Measured): string[] {
  const plan = change.plan ?? measured.plan;
  const failing = change.failingTests ?? measured.failing;
  const hadPlanFile = readField(document, "planFile") !== undefined;

  writeField(document, "branch", measured.branch);
  writeField(document, "plan", plan);
  writeField(document, "workingOn", change.workingOn);
  mergeDirtyFiles(document, measured.dirtyFiles, change.fileNotes);
  if (failing) writeList(document, "failingTests", present(...failing).map(toInline));
  writeField(document, "environment", change.environment);
  writeField(document, "verify", change.verify);
  if (measured.review) writeList(document, "review", measured.review.map(toInline));
  writeField(document, "recovered", measured.recovered?.description ?? "");
  writeList(document, "recoveredFiles", capped((measured.recovered?.files ?? []).map(toCode)));
  writeList(document, "recoveredWords", (measured.recovered?.words ?? []).map(toInline));
  writeField(document, "goal", change.goal);
  writeField(document, "scope", change.scope);
  if (hadPlanFile || plan) writeField(document, "planFile", plan);
  if (change.architecture !== undefined) writeArchitecture(document, change.architecture);
  const prose = PROSE_FIELDS.flatMap((name) => (change[name] ? fieldLine(name, change[name]) : []));
  return [...prose, ...(change.nextSteps ? writeNextSteps(document, change.nextSteps) : [])];
}

export function readDirtyFiles(document: Document): { path: string; note?: string }[] {
  return readMarkdownValues(document, "dirtyFiles").flatMap((value) => {
    const span = leadingCode(value);
    return span ? { path: span.code, note: fromInline(span.rest.replace(DASH, "").trim()) || undefined } : [];
  });
}

/** A note that is given is always listed. An old one stays until `fileNotes` is given and its file is clean. */
function mergeDirtyFiles(document: Document, dirty: Measured["dirtyFiles"], given: Change["fileNotes"]): void {
  if (!dirty && !given) return;
  const old = readDirtyFiles(document).filter(({ path, note }) => note && (!given || dirty?.includes(path)));
  const notes = new Map([...old.map(({ path, note }) => [path, note] as const), ...Object.entries(given ?? {})]);
  const noted = [...notes].map(([path, note]) => present(toCode(redact(path)), note && toInline(note)).join(" — "));
  const others = (dirty ?? []).filter((path) => !notes.has(path)).map(toCode);
  writeList(document, "dirtyFiles", [...noted, ...capped(others)]);
}

function capped(items: readonly string[]): string[] {
  const extra = items.length - MAX_LISTED_FILES;
  return extra > 0 ? [...items.slice(0, MAX_LISTED_FILES), `and ${extra} more`] : [...items];
}

export interface TaskOutcome {
  finished: Task[];
  /** Inherited tasks that the new list neither keeps nor finishes. */
  dropped: Task[];
  /** The items that were written. */
  written: string[];
}

export function mergeTasks(document: Document, tasks: readonly Task[]): TaskOutcome {
  if (tasks.length === 0) return { finished: [], dropped: [], written: [] };
  const inherited = readTasks(document).filter(isOpen);
  const united = uniteTasks(tasks).map((task) => {
    const before = inherited.find(({ subject }) => sameTextKey(subject) === sameTextKey(task.subject));
    return { ...task, description: task.description ?? before?.description };
  });
  const written = writeTasks(document, united);
  const subjects = new Set([...tasks, ...readTasks(document)].map(({ subject }) => sameTextKey(subject)));
  const dropped = inherited.filter(({ subject }) => !subjects.has(sameTextKey(subject)));
  return { finished: united.filter((task) => !isOpen(task)), dropped, written };
}
