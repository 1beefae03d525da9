import { count, lines } from "#core/text/text.ts";
import { formatBytes } from "#core/text/units.ts";
import type { Stored, StoredFiles } from "./find.ts";

const isEmpty = ({ user, projects }: Stored): boolean => user.entries.length + projects.length === 0;

function describeFiles({ folder, entries, bytes }: StoredFiles): string | false {
  return entries.length > 0 && `  ${folder} (${formatBytes(bytes)}): ${entries.join(", ")}`;
}

export function renderStored(stored: Stored): string {
  const { user, projects, missing } = stored;
  if (isEmpty(stored)) return "Handover has nothing stored.";
  return lines(
    "Handover has stored:",
    describeFiles(user),
    ...projects.flatMap((project) => [
      describeFiles(project),
      project.refs.length > 0 &&
        `  ${count(project.refs.length, "git ref")} in ${project.root}, for snapshots and the synced board`,
    ]),
    ...missing.map((root) => `${root} is gone. If it has moved, run \`handover uninstall --purge\` there too.`),
  );
}

export function renderPurged(stored: Stored): string {
  if (isEmpty(stored)) return "";
  const failed = stored.projects.filter(({ error }) => error);
  return lines(
    ...failed.map(({ root, error }) => `Not all was removed in ${root}: ${error}`),
    failed.length > 0 ? "Removed the rest. Mend that, and run this again." : "Removed all that is listed above.",
    "Your documents, notes, settings and commits are untouched.",
    stored.projects.some(({ refs }) => refs.length > 0) &&
      "Git keeps the contents of deleted snapshots until it prunes them. `git gc --prune=now` in a project does that at once.",
  );
}
