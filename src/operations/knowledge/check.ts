import { existsSync } from "node:fs";

import { dirname, join, resolve } from "node:path";
import { readCitation } from "../../document/citation.ts";
import { NO_NEWS } from "../../document/merge-suppressed.ts";
import { allEntries } from "../../document/view.ts";
import { claudeDir, homeDir, relativeInside } from "../../platform/paths.ts";
import type { Project } from "../../platform/project.ts";
import { pathInProject } from "../../platform/project.ts";
import { redactAll } from "../../platform/redact.ts";
import { oneLine, present } from "../../platform/text.ts";
import { requireDocument } from "../document-file.ts";
import { gitStatusOf } from "../measure.ts";
import { suppressionNews } from "../suppressions/news.ts";
import { checkedView } from "./staleness.ts";

export interface Drift {
  kind: "stale" | "suppression gone" | "plan missing" | "branch drift";
  id?: string;
  text: string;
}

/** Where the document and the project disagree. It runs nothing that the document names. */
export async function check(project: Project): Promise<Drift[]> {
  const document = requireDocument(project);
  const [view, status] = await Promise.all([checkedView(project, document), gitStatusOf(project)]);
  const { gone } = view.suppressed.length > 0 ? await suppressionNews(project, { document }) : NO_NEWS;
  // CI checks a pull request out detached, which is no drift.
  const hasDrifted =
    view.branch && status?.branch && !view.branch.replaceAll("`", "").split(" ").includes(status.branch);

  return redactAll(
    present<Drift>(
      ...allEntries(view).map(({ id, stale, text }): Drift | undefined =>
        stale ? { kind: "stale", id, text: `${stale}: ${oneLine(text, 100)}` } : undefined,
      ),
      ...view.suppressed
        .filter(({ id }) => gone.includes(id))
        .map(
          ({ id, location, text }): Drift => ({
            kind: "suppression gone",
            id,
            text: `${location}: ${oneLine(text, 100)}`,
          }),
        ),
      view.plan && isMissing(project, view.plan) && { kind: "plan missing", text: view.plan },
      hasDrifted && { kind: "branch drift", text: `saved on ${view.branch}, now on ${status.branch}` },
    ),
  );
}

/** The field may be prose. Of places outside the project, only the client's own folder of plans is looked at, if there is one. */
function isMissing(project: Project, plan: string): boolean {
  const name = /`([^`]+)`/.exec(plan)?.[1] ?? /^.{1,300}?\.(?:md|txt)\b|^\S*[./]\S+$/.exec(plan)?.[0];
  if (!name || name.includes("://")) return false;
  const path = resolve(project.root, readCitation(name).file.replace(/^~(?=\/)/, homeDir));
  const plans = join(claudeDir(), "plans");
  const mayLook =
    dirname(path) === plans ? existsSync(plans) : relativeInside(project.root, path) && pathInProject(project, path);
  return Boolean(mayLook) && !existsSync(path);
}
