import type { Sides } from "#core/source/hunks.ts";
import type { Finding, Unjudged } from "./kinds.ts";

/**
 * Asks of one sort of file: did something check, fail or report before this change, and does it do less now?
 * `marked` are the spellings of suppression that the change adds, all `possible`. A judge gives back those of them
 * that are `likely`, and what it found by comparing the sides.
 */
export type Judge = (files: readonly Sides[], marked: readonly Finding[]) => Finding[] | Promise<Finding[]>;

/** Code that is there to be read, or to be fed to tests. */
export const SAMPLE = /(?:^|\/)(?:examples?|samples?|docs?|fixtures?)\//;

/** `what` says in a few words what was weakened: "timeout 5 s → 30 s". */
export function likely(finding: Unjudged, what: string): Finding {
  return { ...finding, tier: "likely", what };
}
