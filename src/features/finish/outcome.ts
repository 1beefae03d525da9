import { describeEntry } from "#core/document/describe.ts";
import type { DocumentView, WorkState } from "#core/document/view.ts";
import { type Commit, isWip } from "#core/git/history.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { KeptWork } from "#features/handover/commit/keep-work.ts";
import type { Saved } from "#features/handover/save.ts";
import type { Plan } from "./plan.ts";
import type { Finishing } from "./progress.ts";
import type { Shipped } from "./route.ts";
import type { Settled } from "./settle.ts";

/** What ending the work did, or in a dry run would do. */
export interface Done
  extends Shipped,
    Partial<Pick<Settled, "squashed" | "canSquash" | "alsoOn" | "inBase" | "doubt">> {
  dryRun: boolean;
  /** False where the work had ended before, and was only pushed or merged. */
  ended: boolean;
  subject: string;
  archived: WorkState;
  openTasks: string[];
  openSuppressions: string[];
  /** Of a review of the code, which ends with the work. */
  openFindings: string[];
  job?: Finishing["job"];
  verified?: string;
  /** Untracked files that the verification could see, and that the commit lacks. */
  verifiedWith?: string[];
  /** The WIP commits that the commit replaces. */
  folded: Commit[];
  /** Work that was uncommitted. The commit takes it, unless the work had ended before. */
  uncommitted: string[];
  /** Git or a hook did not take the commit. */
  isRefused?: boolean;
  /** WIP commits of the branch that stay. */
  beneath: Commit[];
  work: KeptWork;
  undo?: string;
  saved?: Saved;
}

export function outline(
  { finishing, commits, branch }: Plan,
  view: DocumentView | undefined,
): Omit<Done, "dryRun" | "folded" | "beneath" | "work"> {
  const { subject, archived, openTasks, job, verified } = finishing;
  return {
    ended: commits,
    subject,
    archived,
    openTasks,
    openSuppressions: (view?.suppressed ?? []).map(describeEntry),
    openFindings: finishing.findings ?? [],
    job,
    verified,
    verifiedWith: verified ? branch?.bystanders : undefined,
    uncommitted: branch?.uncommitted ?? [],
  };
}

export function historyOf(settled?: Settled, isCommitted = true): Pick<Done, "folded" | "beneath"> & Partial<Done> {
  const { replaced = [], staying = [], squashed, canSquash, alsoOn, inBase, doubt } = settled ?? {};
  const rewritten = isCommitted ? { folded: replaced.filter(isWip), squashed, alsoOn } : { folded: [] };
  return { ...rewritten, beneath: staying, canSquash, inBase, doubt };
}

export const UNCHANGED = "Nothing was changed.";

/** Adds to a failure what it means for the person. */
export const explain =
  (more: string) =>
  (error: unknown): never => {
    throw error instanceof HandoverError ? new HandoverError(`${error.message}\n${more}`) : error;
  };
