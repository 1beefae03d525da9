import type { Digest } from "#core/digest/digest.ts";
import type { Change } from "#core/document/change.ts";
import type { Entry } from "#core/document/entries.ts";
import type { SuppressionNews } from "#core/document/merge-suppressed.ts";
import type { Document } from "#core/document/tree.ts";
import type { Standing } from "#core/document/view.ts";
import type { Project } from "#core/project/project.ts";
import type { Settings } from "#core/project/settings-schema.ts";

/** How another feature takes part in the handover, which itself knows none of them. */
export interface Contributor {
  /** For all that shows the document. Without `entries`, nobody asks how they stand. */
  toBrief?(project: Project, entries?: readonly Entry[]): ForBrief | Promise<ForBrief>;
  /** For a save, and for the facts that come before one. */
  toSave?(project: Project, scope: SaveScope, settings: Settings): ForSave | Promise<ForSave>;
  /** May change the merged document before it is written. `vouchedFor` are the ids just added or confirmed. */
  amend?(project: Project, document: Document, vouchedFor: ReadonlySet<string>): Promise<Amended>;
  afterSave?(project: Project): Promise<void>;
}

export type Contributors = readonly Contributor[];

export interface ForBrief {
  standings?: ReadonlyMap<Entry, Standing | undefined>;
  /** The lines of the document's Review field, as they are now. */
  review?: string[];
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
