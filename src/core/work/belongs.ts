// Which work a session belongs to.

import { present, sameTextKey } from "#core/text/text.ts";
import { type Doing, sharesFiles, sharesWords } from "./doing.ts";
import { distance, isAt, isWithinReach, type Place } from "./place.ts";
import { ranked } from "./told.ts";
import { isInOtherHands, isWritten, needsClaim, type Work } from "./work.ts";

export interface Situation {
  open: readonly Work[];
  current?: Work;
  /** Where the session worked, or where the save is made. */
  place: Place;
  /** Absent for a person in a terminal. */
  doing?: Doing;
  /** Absent for a session that ended without one. `work` is `"same"`, `"new"` or an id. */
  save?: { work?: string; goal?: string };
}

/** Without a save, a session that did nothing belongs to no work. */
export function belongsTo({ open, current, place, doing, save }: Situation): Work | "new" | undefined {
  if (save?.work) return (save.work === "same" ? current : open.find(({ id }) => id === save.work)) ?? "new";
  if (!save && !doing?.substance) return undefined;
  if (current && needsClaim(current) && current.holder?.isCaller) return current;

  const near = ranked(open, place).filter((work) => isWithinReach(work, place));
  // A person in a terminal may edit work that a live session has in hand.
  const free = [...new Set(present(current, ...near))].filter(
    (work) => !isInOtherHands(work) || (!doing && work === current),
  );
  const fitting = doing && free.find((work) => fits(doing, work, place, work === current));
  if (!save) return fitting ?? "new";

  const hasGoal = ({ state }: Work) => sameTextKey(state.goal ?? "") === sameTextKey(save.goal ?? "");
  const named = save.goal && free.find(hasGoal);
  if (named) return named;
  if (!current || !free.includes(current)) return fitting && (!save.goal || !isWritten(fitting)) ? fitting : "new";

  // Work that was only recovered, or that stayed on another branch, is not swept up by a save of something else.
  const isIdle = !doing?.substance && !save.goal;
  const isUsual = (work: Work) => isWithinReach(work, place) && (isWritten(work) || (work === current && isIdle));
  const work = (fitting === current || !isUsual(current) ? fitting : undefined) ?? free.find(isUsual);
  if (!work || (doing && needsClaim(work) && work !== fitting)) return "new";

  const isOwnPlace = isAt(work, place) && distance(work, place) === 0;
  const isOthers = work.isForeign || work.job || isInOtherHands(work) || (doing?.isScript && !work.isScript);
  const differs = save.goal ? isWritten(work) : doing?.substance === "changed" && work !== fitting;
  return differs && (isOthers || !isOwnPlace) ? "new" : work;
}

function fits(doing: Doing, work: Work, place: Place, isCurrent: boolean): boolean {
  const isNear = isWithinReach(work, place);
  if (isCurrent && doing.goesOn && (isNear || !doing.said)) return true;
  if (!isNear || doing.substance === "question" || (doing.isScript && !work.isScript)) return false;
  return sharesFiles(doing, work) || sharesWords(doing, work);
}
