import type { Contributor } from "#core/entries/contributor.ts";
import { messageOf } from "#core/platform/errors.ts";
import { suppressionNews } from "./news.ts";

export const SUPPRESSIONS: Contributor = {
  /** A handover goes on without the detector, and says so. */
  async toSave(project, scope, settings) {
    if (!settings.recordSuppressions) return {};
    try {
      return { suppressions: await suppressionNews(project, scope) };
    } catch (error) {
      return { problem: `The change was not checked for suppressions. ${messageOf(error)}` };
    }
  },
};
