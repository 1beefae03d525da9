import type { Contributors } from "#core/entries/contributor.ts";
import { ENDING_JOB, OPEN_JOBS } from "#features/jobs/contributor.ts";
import { ANCHORS, STALENESS } from "#features/knowledge/contributor.ts";
import { OPEN_REVIEW, REVIEW } from "#features/review/contributor.ts";
import { MERGE_DRIVER } from "#features/setup/contributor.ts";
import { SUPPRESSIONS } from "#features/suppression/contributor.ts";

/** Apart from the rest, so that a session's start loads nothing that only a save needs. */
export const TO_THE_BRIEF: Contributors = [STALENESS, OPEN_REVIEW, OPEN_JOBS];

export const CONTRIBUTORS: Contributors = [
  STALENESS,
  ANCHORS,
  SUPPRESSIONS,
  OPEN_REVIEW,
  REVIEW,
  OPEN_JOBS,
  ENDING_JOB,
  MERGE_DRIVER,
];
