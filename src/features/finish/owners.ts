// Whose each commit of the branch is.

import { subjectOf } from "#core/document/work-state.ts";
import type { Commit } from "#core/git/history.ts";
import type { Work } from "#core/work/work.ts";

/**
 * Beside the user's commits there are WIP commits: this work's, those of work that has ended, those of other work,
 * and those of an earlier release, which name none.
 */
export type Owner = "user" | "own" | "ended" | "other" | "unnamed";

export type OwnerOf = (commit: Commit) => Owner;

/** `own` has the ids of this work, and of the commits that a `done` of it made and did not see through. */
export function owners(own: readonly string[], named: readonly Work[]): OwnerOf {
  function ownerOfWork(id: string): Owner {
    const work = named.find((each) => each.id === id);
    if (own.includes(id)) return "own";
    if (work?.status === "done") return "ended";
    // A save of knowledge alone is nobody's work.
    const isEmpty = work && !work.job && !subjectOf(work.state) && !work.state.scope && work.files.length === 0;
    return isEmpty ? "unnamed" : "other";
  }
  return ({ id, works }) => {
    if (own.includes(id)) return "own";
    if (!works) return "user";
    const all = works.map(ownerOfWork);
    return (["other", "ended", "own"] as const).find((owner) => all.includes(owner)) ?? "unnamed";
  };
}
