import { isWithin } from "#core/platform/paths.ts";
import { redactAll } from "#core/text/redact.ts";
import { present } from "#core/text/text.ts";
import { readArchitecture } from "./architecture.ts";
import { readCitation } from "./citation.ts";
import { type Entry, readEntries } from "./entries.ts";
import { readField, readList } from "./fields.ts";
import { type Generation, highestNumber, readGenerations } from "./generations.ts";
import { leadingCode } from "./inline.ts";
import { readDirtyFiles } from "./merge-state.ts";
import { readNextSteps } from "./next-steps.ts";
import { ENTRY_KIND_KEYS, type EntryKind } from "./sections.ts";
import { isOpen, readTasks, type Task } from "./tasks.ts";
import type { Document } from "./tree.ts";

export interface EntryView {
  id: string;
  text: string;
  date?: string;
  status?: "unverified" | "verified" | "stale";
  files?: string[];
  location?: string;
  command?: string;
  /** What happened to the code that it cites. */
  stale?: string;
  /** Why the user accepted a suppression. */
  reason?: string;
  /** On a standing instruction that came with a clone or a pull, and so is not this user's word. */
  origin?: "repository";
}

/** The document as plain data: the output of `show --json`, and the input of everything that reports. */
export interface DocumentView extends Record<EntryKind, EntryView[]> {
  generation: number;
  goal?: string;
  scope?: string;
  workingOn?: string;
  branch?: string;
  plan?: string;
  verify?: string;
  environment?: string;
  architecture?: string;
  /** With an `origin`, it came with a clone or a pull, and its `words` are not this user's. */
  recovered?: { description: string; files: string[]; words: string[]; origin?: "repository" };
  dirtyFiles: { path: string; note?: string }[];
  failingTests: string[];
  /** The state and the open findings of a review, as of the last handover. */
  review: string[];
  nextSteps: string[];
  tasks: Task[];
  /** Suppressions that the user called deliberate. They are not among `suppressed`. */
  accepted: EntryView[];
  log: Generation[];
}

/** How an entry stands to the code. */
export type Standing = Pick<EntryView, "files" | "stale">;

/** Redacts, since a person may have pasted a secret into the file. */
export function viewDocument(
  document: Document,
  standingOf: (entry: Entry) => Standing = () => ({}),
  entries = readEntries(document),
): DocumentView {
  const ofKind = (kind: EntryKind) =>
    entries.filter((entry) => entry.kind === kind).map((entry) => viewEntry(entry, standingOf(entry)));
  const suppressed = ofKind("suppressed");
  const log = readGenerations(document);
  const description = readField(document, "recovered");
  return redactAll({
    generation: highestNumber(log),
    ...readWorkState(document),
    branch: readField(document, "branch"),
    verify: readField(document, "verify"),
    environment: readField(document, "environment"),
    architecture: readArchitecture(document),
    recovered: description
      ? {
          description,
          files: readList(document, "recoveredFiles").map((item) => leadingCode(item)?.code ?? item),
          words: readList(document, "recoveredWords"),
        }
      : undefined,
    dirtyFiles: readDirtyFiles(document),
    review: readList(document, "review"),
    instructions: ofKind("instructions"),
    learnings: ofKind("learnings"),
    deadEnds: ofKind("deadEnds"),
    suppressed: suppressed.filter(({ reason }) => !reason),
    accepted: suppressed.filter(({ reason }) => reason),
    questions: ofKind("questions"),
    log,
  });
}

/** The part of the document that belongs to one piece of work, and ends with it. The rest is the project's. */
export type WorkState = Pick<
  DocumentView,
  "goal" | "scope" | "workingOn" | "plan" | "failingTests" | "nextSteps" | "tasks"
>;

export function readWorkState(document: Document): WorkState {
  return redactAll({
    goal: readField(document, "goal"),
    scope: readField(document, "scope"),
    workingOn: readField(document, "workingOn"),
    plan: readField(document, "plan") ?? readField(document, "planFile"),
    failingTests: readList(document, "failingTests"),
    nextSteps: readNextSteps(document),
    tasks: readTasks(document).filter(isOpen),
  });
}

export function viewEntry(
  { id, kind, text, date, verified, location, meta }: Entry,
  { files = meta.cite, stale }: Standing,
): EntryView {
  const status = stale ? "stale" : kind === "learnings" ? (verified ? "verified" : "unverified") : undefined;
  return { id, text, date, status, stale, files, location, command: meta.cmd?.[0], reason: meta.accepted?.[0] };
}

export function allEntries(view: DocumentView): EntryView[] {
  return ENTRY_KIND_KEYS.flatMap((kind) => view[kind]);
}

/** By a citation of it or of its folder, or by its path in the text. */
export function cites(
  { text, location, files = [] }: Pick<EntryView, "text" | "location" | "files">,
  path: string,
): boolean {
  if (present(location, ...files).some((cited) => isWithin(readCitation(cited).file.replace(/\/$/, ""), path)))
    return true;
  const at = /[./]/.test(path) ? text.indexOf(path) : -1;
  return at !== -1 && !/[\w/-]/.test(text.charAt(at - 1)) && !/^\.?[\w/-]/.test(text.slice(at + path.length));
}
