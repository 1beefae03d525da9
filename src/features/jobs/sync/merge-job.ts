// Two clones' versions of one job as one. Each line goes to the side that changed it, and the others keep their bytes.

import { describeState } from "#core/document/work-state.ts";
import { mergeList, type Three } from "#core/git/merge-text.ts";
import { present } from "#core/text/text.ts";
import type { Job } from "#core/work/job.ts";
import {
  BLANK_JOB,
  editJob,
  FIELD_NAMES,
  type FieldName,
  fieldLines,
  lineEndOf,
  parseJob,
  replaceFieldLine,
  withoutState,
} from "#core/work/job-file.ts";
import { mergeSections } from "./merge-sections.ts";

const ENDINGS: Job["status"][] = ["done", "dropped", "open"];

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Where both sides changed one value, ours stands, and a note keeps theirs. */
export function mergeJob(id: string, [was = "", ...now]: [string | undefined, string, string]): string {
  let texts = withOneLineEnd([was, ...now]);
  const jobs = texts.map((text) => parseJob(id, text || BLANK_JOB)) as Three<Job>;
  const [base, ours, theirs] = jobs;
  const clashes = (key: keyof Job) =>
    !isSame(ours[key], base[key]) && !isSame(theirs[key], base[key]) && !isSame(ours[key], theirs[key]);

  for (const name of FIELD_NAMES) texts = withFieldLine(texts, name, chooseLine(name, texts, jobs));
  if (clashes("state")) texts = [withoutState(texts[0]), texts[1], withoutState(texts[2])];
  let merged = mergeSections(texts, lineEndOf(texts[1]));
  for (const name of FIELD_NAMES) {
    // Each side may have added the field at a place of its own.
    const most = Math.max(...texts.map((text) => fieldLines(text, name).length));
    if (fieldLines(merged, name).length > most) merged = replaceFieldLine(merged, name, undefined);
  }

  const { subject, priority, milestone, role, base: branch, state } = theirs;
  const noted = { subject, priority, milestone, role, base: branch, state: state && describeState(state).join("; ") };
  for (const [key, value] of Object.entries(noted)) {
    const note = `Another clone had at the same time set the ${key}: ${value}`;
    if (value && clashes(key as keyof Job) && !parseJob(id, merged).notes.includes(note))
      merged = editJob(merged, { note });
  }
  return merged;
}

/** An editor that changed all line ends has not changed every line. */
function withOneLineEnd(texts: Three<string>): Three<string> {
  const [base, ours, theirs] = texts.map((text) => [...new Set(text.match(/\r\n?|\n/g))]) as Three<string[]>;
  const changed = [theirs, ours].find((ends) => ends.length === 1 && !isSame(ends, base))?.[0];
  return changed ? (texts.map((text) => text.replace(/\r\n?|\n/g, changed)) as Three<string>) : texts;
}

/** The line that the field gets, as its side wrote it. Only a list that both sides changed is written anew. */
function chooseLine(name: FieldName, texts: Three<string>, [base, ours, theirs]: Three<Job>): string | undefined {
  const [baseLine, ourLine, theirLine] = texts.map((text) => fieldLines(text, name).at(-1));
  if (isSame(ours[name], theirs[name])) return ourLine === baseLine ? theirLine : ourLine;
  if (isSame(ours[name], base[name])) return theirLine;
  if (isSame(theirs[name], base[name])) return ourLine;
  if (name === "status") return ENDINGS.indexOf(ours.status) < ENDINGS.indexOf(theirs.status) ? ourLine : theirLine;
  if (name === "created") return present(ours.created, theirs.created).sort()[0] === ours.created ? ourLine : theirLine;
  if (name !== "after" && name !== "paths") return ourLine;
  return fieldLines(editJob(texts[1], { [name]: mergeList([base[name], ours[name], theirs[name]]) }), name).at(-1);
}

/** Puts the line in all three, so that the merge of lines has only its place to decide. */
function withFieldLine(texts: Three<string>, name: FieldName, line: string | undefined): Three<string> {
  const isInBoth = texts.slice(1).every((text) => fieldLines(text, name).length > 0);
  return texts.map((text, side) =>
    replaceFieldLine(text, name, side > 0 || isInBoth ? line : undefined),
  ) as Three<string>;
}
