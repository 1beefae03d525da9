import type { DocumentView } from "../document/view.ts";
import { type ChangesSince, changesSince } from "../git/since.ts";
import { isRepository } from "../git/status.ts";
import { orLog } from "../platform/log.ts";
import type { Project } from "../platform/project.ts";
import { readView } from "./document-file.ts";

export interface Brief {
  view: DocumentView;
  since?: ChangesSince;
}

/** What a new session should know. It only reads, so any number of sessions get the same. */
export async function gatherBrief(project: Project): Promise<Brief | undefined> {
  const view = readView(project);
  if (!view) return undefined;
  const last = view.log.at(-1);
  const at = last?.at ?? (last?.date && `${last.date}T23:59:59`);
  const since = isRepository(project)
    ? await orLog("asking git", () => changesSince(project, at, last?.head))
    : undefined;
  return { view, since };
}
