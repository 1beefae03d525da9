import type { Contributor } from "#core/entries/contributor.ts";
import { beforeDone, beforeMerge, toDone } from "./lines/at-save.ts";
import { atStart, toWork } from "./lines/at-start.ts";

export const OWN_WORK: Contributor = { atStart, toWork };

export const SIDE_BY_SIDE: Contributor = { beforeMerge, toDone, beforeDone };
