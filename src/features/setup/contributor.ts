import type { Contributor } from "#core/entries/contributor.ts";
import { setDriverIfDue } from "./team/driver-setting.ts";

export const MERGE_DRIVER: Contributor = {
  afterSave: async (project, { usesGit, isTyped }) => (usesGit ? setDriverIfDue(project, isTyped) : undefined),
};
