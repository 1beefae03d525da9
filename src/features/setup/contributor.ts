import type { Contributor } from "#core/entries/contributor.ts";
import { setDriverIfAsked } from "./team/driver-setting.ts";

export const MERGE_DRIVER: Contributor = {
  afterSave: async (project, { usesGit }) => (usesGit ? setDriverIfAsked(project) : undefined),
};
