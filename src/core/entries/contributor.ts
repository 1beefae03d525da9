import type { Digest } from "#core/digest/digest.ts";
import type { Change } from "#core/document/change.ts";
import type { Entry } from "#core/document/entries.ts";
import type { Generation } from "#core/document/generations.ts";
import type { SuppressionNews } from "#core/document/merge-suppressed.ts";
import type { Document } from "#core/document/tree.ts";
import type { Standing } from "#core/document/view.ts";
import type { WorkState } from "#core/document/work-state.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import type { Settings } from "#core/project/settings-schema.ts";
import type { Part } from "#core/text/budget.ts";

/** How another feature takes part in the handover, which itself knows none of them. */
export interface Contributor {
  /** For all that shows the document. Without `entries`, nobody asks how they stand. */
  toBrief?(project: Project, entries?: readonly Entry[]): ForBrief | Promise<ForBrief>;
  /** As a session starts, before it is briefed. */
  atStart?(caller: Caller, document: Document | undefined): Promise<void>;
  /** The caller's own line of work, where there are several. */
  toWork?(caller: Caller, document: Document | undefined): OwnWork;
  /** Before a change is merged. It keeps any state that the change would displace. */
  beforeMerge?(caller: Caller, document: Document | undefined, saving: Saving): Promise<Switched>;
  /** What is known of the work that is about to end. It changes nothing. */
  toDone?(caller: Caller, document: Document | undefined): ForDone | Promise<ForDone>;
  /** Throws if the caller's work may not end yet. */
  beforeDone?(caller: Caller): Promise<void>;
  /** For a save, and for the facts that come before one. */
  toSave?(project: Project, scope: SaveScope, settings: Settings): ForSave | Promise<ForSave>;
  /** May change the merged document before it is written. `vouchedFor` are the ids just added or confirmed. */
  amend?(project: Project, document: Document, vouchedFor: ReadonlySet<string>): Promise<Amended>;
  /** It may answer with a line for the person. Without `usesGit`, git is to be left alone. */
  afterSave?(project: Project, how: { usesGit: boolean }): Promise<string | undefined>;
}

export type Contributors = readonly Contributor[];

export interface ForBrief {
  standings?: ReadonlyMap<Entry, Standing | undefined>;
  /** The lines of the document's Review field, as they are now. */
  review?: string[];
}

export interface OwnWork {
  /** Given where the document holds other work than the caller's. */
  state?: WorkState;
  /** The caller's job, which leads the brief, and the others. */
  job?: Part[];
  others?: Part[];
}

export interface ForDone {
  /** `worktree` is where one would be made for it. `isShared` says that its board is synced. */
  job?: { id: string; isOpen: boolean; base?: string; issue?: string; worktree: string; isShared: boolean };
  /** How the reviews of the code came out, a line for each and for each open finding. */
  verdicts?: string[];
}

export interface Saving {
  /** What the change and the session say of the work. */
  given: Partial<WorkState>;
  /** The session that is being taken over. */
  recovered?: string;
  /** The work ends with this save. */
  ends?: boolean;
}

export interface Switched extends Pick<OwnWork, "state"> {
  /** The change is of knowledge alone, and the state is another's, which it must not touch. */
  keepsState?: boolean;
  notice?: string;
  /** Told what was written. */
  afterMerge?(state: WorkState, generation: Generation): Promise<void>;
}

export interface SaveScope {
  document?: Document;
  session?: string;
  digest?: Digest;
  /** A transcript whose edits count too: that of a recovered session, or any where there is no git. */
  patches?: string;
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
