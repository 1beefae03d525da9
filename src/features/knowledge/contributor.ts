import type { Contributor } from "#core/entries/contributor.ts";
import { anchorEntries, standingsOf } from "./staleness.ts";

export const STALENESS: Contributor = {
  toBrief: async (project, entries) => ({ standings: entries && (await standingsOf(project, entries)) }),
};

export const ANCHORS: Contributor = { amend: anchorEntries };
