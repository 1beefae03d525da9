import { describeClient } from "#core/session/clients.ts";
import { oneLine, present } from "#core/text/text.ts";
import { ago } from "#core/text/units.ts";
import type { Place } from "./place.ts";
import { ranked, type Told } from "./told.ts";
import { titleOf, type Work } from "./work.ts";
import type { Works } from "./works.ts";

/** "on feature, in apps/api", as far as that is not where the caller is. */
export function describePlace({ place }: Work, here: Place): string {
  return present(
    place?.branch && place.branch !== here.branch && `on ${oneLine(place.branch, 60)}`,
    place && place.tree !== here.tree && `in ${place.tree ? `the worktree ${place.tree}` : "the main worktree"}`,
    place?.folder && `in ${oneLine(place.folder, 60)}`,
  ).join(", ");
}

export function describeWork(work: Work, here: Place): string {
  const { job, holder, saved, unsaved, isScript, isForeign, activeAt } = work;
  const facts = present(
    describePlace(work, here),
    job && "a job",
    isScript && "a script's",
    isForeign && "came with the repository",
    holder && !holder.isCaller && `in the hands of ${describeClient(holder.pid)}`,
    unsaved.length > 0 ? `${ago(activeAt)}, not handed over` : saved && !isForeign && `saved ${ago(activeAt)}`,
  );
  return `"${titleOf(work)}" (${facts.join(", ")})`;
}

const MAX_LISTED = 20;

/** For a person or an agent who is to choose. The current work is marked. */
export function listWork(open: readonly Work[], here: Place, current: Work | undefined): string[] {
  const rows = open
    .slice(0, MAX_LISTED)
    .map((work) => `${work === current ? "*" : " "} ${work.id} ${describeWork(work, here)}`);
  if (open.length > MAX_LISTED)
    rows.push(`  And ${open.length - MAX_LISTED} more, which \`handover status --json\` lists.`);
  // With one piece of work, which is the current one, there is nothing to choose.
  return open.some((work) => work !== current) ? ["Open work (* is the current):", ...rows] : [];
}

/** A question that was answered is no work. */
export function listed({ open }: Works, here: Place): Work[] {
  return ranked(open, here).filter(({ slight }) => slight !== "question");
}

/** The free work that is worth a line to someone who has been told `known` in full. */
export function othersThan({ lead, beside, others }: Told, ...known: (Work | undefined)[]): Work[] {
  return present(lead, beside, ...others).filter(
    (work) => !work.job && work.slight !== "question" && !known.some((each) => each?.id === work.id),
  );
}

/** As `--json` has it. */
export interface WorkSummary {
  id: string;
  title: string;
  branch?: string;
  folder: string;
  isCurrent: boolean;
}

export function summariseWork(work: Work, current?: Work): WorkSummary {
  const { id, place } = work;
  return { id, title: titleOf(work), branch: place?.branch, folder: place?.folder || ".", isCurrent: work === current };
}
