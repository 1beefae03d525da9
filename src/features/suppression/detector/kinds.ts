/** What the detector finds, and what people call it. */
export const KINDS = {
  "test-skipped": "Test skipped",
  "test-focused": "Test focused, so the others do not run",
  "test-expected-to-fail": "Test marked as expected to fail",
  "test-deleted": "Test deleted",
  "test-excluded": "Test excluded",
  "assertion-removed": "Assertion removed",
  "assertion-weakened": "Assertion weakened",
  "wait-raised": "Timeout, sleep or retry raised",
  "check-dropped": "Check dropped or lowered",
  "check-silenced": "Linter or type check silenced",
  "error-swallowed": "Error swallowed",
  "code-commented-out": "Code commented out",
  workaround: "Workaround",
  "cannot-fail": "Step made unable to fail",
} as const;

export type Kind = keyof typeof KINDS;

export interface Finding {
  file: string;
  /** Counts from 1. For something removed, it is where that was. */
  line: number;
  kind: Kind;
  /** Only `likely` findings interrupt the agent, fail a check or enter the document. */
  tier: "likely" | "possible";
  /** What was weakened, in a few words. */
  what: string;
  /** The line itself. Where it was removed, its `statement` as it stood. */
  text: string;
  /** What it applies to: a test's name, or else a statement. It tells two equal lines apart. */
  subject: string;
  /** The change took this line away. */
  removed?: boolean;
}

export type Unjudged = Omit<Finding, "tier" | "what">;

/** A finding before it is placed in a file. */
export interface Mark {
  kind: Kind;
  row: number;
  /** The words that do the suppressing. While they stay, an edit of the line suppresses nothing new. */
  marker: string;
  subject?: string;
}
