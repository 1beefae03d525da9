// A piece of work: one thing that somebody is getting done.

import type { Generation } from "#core/document/generations.ts";
import type { WorkState } from "#core/document/view.ts";
import { type Details, NO_WORK, subjectOf } from "#core/document/work-state.ts";
import { pathKey } from "#core/platform/hash.ts";
import { oneLine } from "#core/text/text.ts";
import { type Claim, goalOf, type Job } from "./job.ts";
import type { Place } from "./place.ts";

/** The record that is stored. A job keeps its board fields, its status and its state in a file of the same id. */
export interface WorkRecord {
  id: string;
  title: string;
  status: "open" | "done" | "dropped";
  /** Its turn among the clone's work. The highest is the latest. */
  sequence: number;
  /** By this machine's clock, and only to tell when it fades. */
  activeAt?: string;
  /** A job that nobody has begun has none. */
  place?: Place;
  /** Where `takeover` has asked for it since its last save. */
  wantedAt?: Place;
  sessions: string[];
  /** The sessions that no save covers, oldest first, each with its transcript and its part in this work. */
  unsaved: ({ id: string; path: string } & Span)[];
  files: string[];
  saved?: Saved;
  /** The id of the line of the log that ended it. */
  ending?: string;
  /** Of work that was never saved, and needs nobody to go on with it. */
  slight?: "question" | "investigation" | "committed";
  /** A session since its last save went on with it, and changed files. */
  isOvertaken?: boolean;
  isCutShort?: boolean;
  isScript?: boolean;
  /** It came with somebody else's document, and nobody here has taken it up. */
  isForeign?: boolean;
  /** Its branch has had commits that the base lacked, and so can be merged. */
  hasCommits?: boolean;
}

/** Of a session's time. */
export interface Span {
  after?: string;
  before?: string;
}

/** What its last save wrote. */
export interface Saved {
  generation: Generation;
  state: WorkState;
  details: Details;
  /** The keys of the steps and tasks that are not a person's own. */
  written: string[];
  /** The state before its present holder's saves. A session that started beside that one was told the same. */
  origin?: WorkState;
}

/** A record as it stands now, to one caller. */
export interface Work extends WorkRecord {
  /** With what a person has edited since the last save. */
  state: WorkState;
  job?: Job;
  /** The latest claim, which may have lapsed. A save leaves one that is `parked`. */
  claim?: Claim;
  /** The live process that has it in hand, and whether that is the caller's. */
  holder?: { pid: number; isCaller: boolean };
  /** The caller's branch was made from it. */
  isCarried?: boolean;
}

/** An id that is made from a session or a line of the log is the same for everybody who makes it. */
export function workId(seed = `${Date.now()} ${Math.random()}`): string {
  return `w${pathKey(seed).slice(-8)}`;
}

export function newWork(id: string, title: string, more: Partial<Work> = {}): Work {
  return { id, title, status: "open", sequence: 0, sessions: [], unsaved: [], files: [], state: NO_WORK, ...more };
}

export function titleOf({ job, state, title }: Work): string {
  return oneLine(job ? goalOf(job) : (subjectOf(state) ?? title), 100);
}

export const isInOtherHands = ({ holder }: Work): boolean => holder?.isCaller === false;

/** A job that was planned is claimed. One that was only put aside is any session's to go on with. */
export const needsClaim = ({ job, claim }: Work): boolean => job !== undefined && claim?.phase !== "parked";

/** Whether it has a state of its own, and is more than what its sessions did. */
export const isWritten = ({ saved, job }: Work): boolean => Boolean(saved ?? job);

export function isOthersTo(work: Work | undefined, open: readonly Work[]): (session: string | undefined) => boolean {
  return (session = "") => !work?.sessions.includes(session) && open.some(({ sessions }) => sessions.includes(session));
}
