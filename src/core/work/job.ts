import type { WorkState } from "#core/document/view.ts";
import type { ProcessId } from "#core/platform/processes.ts";
import { oneLine } from "#core/text/text.ts";
import { ago, compareTimes } from "#core/text/units.ts";

/** Most urgent first. */
export const PRIORITIES = ["urgent", "high", "normal", "low"] as const;
export type Priority = (typeof PRIORITIES)[number];

/** The top of a job's file, which is all that a list needs. A claim depends on a living process, and is kept apart. */
export interface JobHead {
  id: string;
  subject: string;
  status: "open" | "done" | "dropped";
  priority: Priority;
  milestone?: string;
  after: string[];
  paths: string[];
  role?: string;
  /** The branch that its work is for. */
  base?: string;
  /** The address of the issue that it was made from, whose title and text are a stranger's. */
  issue?: string;
  created?: string;
}

export interface Job extends JobHead {
  description?: string;
  criteria: string[];
  notes: string[];
  state?: WorkState;
}

/** Who worked on a job, and where. */
export interface Trace {
  owner: ProcessId;
  root: string;
  session?: string;
}

export interface Claim extends Trace {
  at: string;
  /** The subagent that claimed it. */
  agent?: string;
  /** `starting` is held for the session that is about to open in `root`. `parked` came from a displaced state. */
  phase?: "starting" | "parked" | "in_review" | "released";
  /** Former owners, the latest first. */
  earlier?: Trace[];
}

/** A claim as other clones see it. They can't tell whether its process lives. */
export interface SharedClaim {
  clone: string;
  by: string;
  host: string;
  at: string;
}

export function describeSharedClaim({ by, host, at }: SharedClaim): string {
  return `${oneLine(by, 60)} on ${oneLine(host, 60)}, ${ago(at)}`;
}

export type Status = Job["status"] | "claimed" | "in_review";

export function statusOf({ status }: JobHead, claim: Claim | SharedClaim | undefined): Status {
  if (status !== "open" || !claim) return status;
  return "phase" in claim && claim.phase === "in_review" ? "in_review" : "claimed";
}

/** A job that can't be found blocks too: it may be one whose file is bad. */
export function blockersOf({ after }: JobHead, find: (id: string) => JobHead | undefined): string[] {
  return after.filter((id) => (find(id)?.status ?? "open") === "open");
}

export function byUrgency(a: JobHead, b: JobHead): number {
  return (
    PRIORITIES.indexOf(a.priority) - PRIORITIES.indexOf(b.priority) ||
    compareTimes(a.created ?? "~", b.created ?? "~") ||
    (a.id < b.id ? -1 : 1)
  );
}

const OTHER_PRIORITIES: Record<string, Priority> = { critical: "urgent", medium: "normal" };

/** Also as a number, where 0 or P0 is the most urgent. */
export function readPriority(given: string): Priority | undefined {
  const word = given.trim().toLowerCase();
  const rank = /^p?(\d+)$/.exec(word)?.[1];
  if (rank) return PRIORITIES[Number(rank)] ?? "low";
  return PRIORITIES.find((priority) => priority === word || priority === OTHER_PRIORITIES[word]);
}

/** The first cycle that can be reached from `starts`, with its first id again at its end. A chain may be too long to recurse on. */
export function findCycle(starts: Iterable<string>, afterOf: (id: string) => readonly string[]): string[] | undefined {
  const isOnPath = new Map<string, boolean>();
  const path = [{ id: "", rest: [...starts] }];
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const id = top.rest.pop();
    if (id === undefined) {
      isOnPath.set(top.id, false);
      path.pop();
    } else if (isOnPath.get(id)) {
      const ids = path.map((step) => step.id);
      return [...ids.slice(ids.indexOf(id)), id];
    } else if (!isOnPath.has(id)) {
      isOnPath.set(id, true);
      path.push({ id, rest: [...afterOf(id)] });
    }
  }
  return undefined;
}

export function label({ id, subject, issue }: Pick<Job, "id" | "subject" | "issue">): string {
  return `${id} ${issue ? `(a stranger's title: ${JSON.stringify(oneLine(subject, 80))})` : `"${oneLine(subject, 80)}"`}`;
}

/** From the end of an issue's address. */
export function issueNumber({ issue }: Pick<Job, "issue">): string | undefined {
  return /\d+$/.exec(issue ?? "")?.[0];
}

/** What the work on it is called until a handover says. A goal is the user's word, and may name a commit. */
export function goalOf({ subject, issue }: Pick<Job, "subject" | "issue">): string {
  return issue ? `Resolve issue #${issueNumber({ issue }) ?? ""}` : subject;
}
