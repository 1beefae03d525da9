import type { Digest } from "#core/digest/digest.ts";
import type { Change } from "#core/document/change.ts";
import type { Entry } from "#core/document/entries.ts";
import type { SuppressionNews } from "#core/document/merge-suppressed.ts";
import type { Document } from "#core/document/tree.ts";
import type { Standing } from "#core/document/view.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import type { Settings } from "#core/project/settings-schema.ts";
import type { Part } from "#core/text/budget.ts";
import type { Work } from "#core/work/work.ts";
import type { Works } from "#core/work/works.ts";

/** How another feature takes part in the handover, which itself knows none of them. */
export interface Contributor {
  /** For all that shows the document. Without `entries`, nobody asks how they stand. */
  toBrief?(project: Project, entries?: readonly Entry[], isOthers?: IsOthers): ForBrief | Promise<ForBrief>;
  /** What a session with this work is told of the board. */
  toWork?(works: Works, work: Work | undefined): OfTheBoard;
  /** What is known of the work that is about to end. It changes nothing. */
  toDone?(caller: Caller, work: Work, isOthers: IsOthers): ForDone | Promise<ForDone>;
  /** Throws if it may not end yet. */
  beforeDone?(caller: Caller, work: Work): Promise<void>;
  /** For a save, and for the facts that come before one. */
  toSave?(project: Project, scope: SaveScope, settings: Settings): ForSave | Promise<ForSave>;
  /** May change the merged document before it is written. `vouchedFor` are the ids just added or confirmed. */
  amend?(project: Project, document: Document, vouchedFor: ReadonlySet<string>): Promise<Amended>;
  /** It may answer with a line for the person. */
  afterSave?(project: Project, how: HowSaved): Promise<string | undefined>;
}

export type Contributors = readonly Contributor[];

/** Whether a session belongs to other open work than the one that is meant. */
export type IsOthers = (session: string | undefined) => boolean;

export interface HowSaved {
  /** Without it, git is to be left alone. */
  usesGit: boolean;
  /** Somebody asked for this save, and no setting did. */
  isTyped: boolean;
  ends: boolean;
  isOthers: IsOthers;
}

export interface ForBrief {
  standings?: ReadonlyMap<Entry, Standing | undefined>;
  /** The lines of the document's Review field, as they are now. */
  review?: string[];
}

export interface OfTheBoard {
  /** The caller's job, which leads the brief, and the others. */
  job?: Part[];
  others?: Part[];
}

export interface ForDone {
  /** `worktree` is where one would be made for it. `isShared` says that its board is synced. */
  job?: { id: string; isOpen: boolean; base?: string; issue?: string; worktree: string; isShared: boolean };
  /** How the reviews of the code came out, a line for each and for each open finding. */
  verdicts?: string[];
  findings?: string[];
}

export interface SaveScope {
  document?: Document;
  session?: string;
  digest?: Digest;
  /** A transcript whose edits count too: that of a recovered session, or any where there is no git. */
  patches?: string;
  isOthers?: IsOthers;
  change?: Pick<Change, "suppressed" | "retire">;
}

export interface ForSave extends Pick<ForBrief, "review"> {
  suppressions?: SuppressionNews;
  /** Proposals that were turned down, which may be dead ends. */
  rejected?: string[];
  problem?: string;
}

export interface Amended {
  /** Citations of vouched entries that name no such file or line. */
  faults?: string[];
  stale?: string[];
}

/** The answers of all contributors as one. Each fills in keys of its own. */
export async function gather<T extends object>(answers: readonly (T | Promise<T> | undefined)[]): Promise<Partial<T>> {
  return Object.assign({}, ...(await Promise.all(answers)));
}
