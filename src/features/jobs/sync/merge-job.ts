// Two clones' versions of one job as one. Each field goes to the side that changed it.

import { describeState, NO_WORK } from "#core/document/work-state.ts";
import { mergeList, mergeTexts, type Three } from "#core/git/merge-text.ts";
import { present } from "#core/text/text.ts";
import type { Job } from "#core/work/job.ts";
import { BLANK_JOB, editJob, type JobEdit, parseHead, parseJob } from "#core/work/job-file.ts";

const SINGLE = ["subject", "priority", "milestone", "role", "base", "issue"] as const;
const LISTS = ["after", "paths", "criteria", "notes"] as const;
const ENDINGS: Job["status"][] = ["done", "dropped", "open"];

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Where both sides changed one value, ours stands, and a note keeps theirs. */
export async function mergeJob(
  id: string,
  [was, ourText, theirText]: [string | undefined, string, string],
): Promise<string> {
  const texts = [was ?? BLANK_JOB, ourText, theirText].map((text) => text.replace(/\r\n?/g, "\n")) as Three<string>;
  const [base, ours, theirs] = texts.map((text) => parseJob(id, text)) as Three<Job>;
  const overruled: string[] = [];
  function pick<Key extends keyof Job>(key: Key, describe: (value: Job[Key]) => string | undefined): Job[Key] {
    if (isSame(ours[key], base[key])) return theirs[key];
    const lost = !isSame(theirs[key], base[key]) && !isSame(theirs[key], ours[key]) && describe(theirs[key]);
    if (lost) overruled.push(`Another clone had at the same time set the ${key}: ${lost}`);
    return ours[key];
  }

  const edit: JobEdit = {
    ...Object.fromEntries(
      SINGLE.map((key) => [key, pick(key, (value) => (key === "issue" ? undefined : value)) ?? ""]),
    ),
    ...Object.fromEntries(LISTS.map((key) => [key, mergeList([base[key], ours[key], theirs[key]])])),
    status:
      ours.status === base.status
        ? theirs.status
        : theirs.status === base.status
          ? ours.status
          : ENDINGS.find((status) => [ours.status, theirs.status].includes(status)),
    created: present(ours.created, theirs.created).sort()[0],
    state: pick("state", (state) => state && describeState(state).join("; ")),
  };
  const notes = [...(edit.notes ?? []), ...overruled.filter((note) => !edit.notes?.includes(note))];
  // What is left is the description, and whatever a person added.
  const rest = await mergeTexts(texts.map((text) => editJob(text, BARE)) as Three<string>, "--union");
  return editJob(rest, { ...edit, notes });
}

const BARE = {
  ...Object.fromEntries([...SINGLE, "status", "created"].map((key) => [key, ""])),
  ...Object.fromEntries(LISTS.map((key) => [key, []])),
  subject: "Job",
  state: NO_WORK,
} as JobEdit;

/** Two clones can give one id to different jobs, as by importing lists that both count from 1. */
export function areStrangers(id: string, ourText: string, theirText: string): boolean {
  const [ours, theirs] = [parseHead(id, ourText), parseHead(id, theirText)];
  return (
    ours.subject !== theirs.subject &&
    !(ours.issue && theirs.issue) &&
    !(ours.created && ours.created === theirs.created)
  );
}
