import { rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { git } from "#core/git/run.ts";
import { hasCode, messageOf } from "#core/platform/errors.ts";
import { type Stored, type StoredInProject, storedForUser } from "./find.ts";

/** Removes what was listed. A project where that fails gets an `error`, and stops none of the others. */
export async function removeStored(stored: Stored): Promise<Stored> {
  const projects: StoredInProject[] = [];
  for (const project of stored.projects) projects.push(await removeInProject(project));
  // The daemon may have written since the listing. The projects' paths stay for as long as a second try needs them.
  const { folder, entries } = storedForUser();
  const isComplete = projects.every(({ error }) => !error);
  for (const name of entries) if (isComplete || name !== "projects") removeAll(join(folder, name));
  removeIfEmpty(folder);
  return { ...stored, projects };
}

async function removeInProject(project: StoredInProject): Promise<StoredInProject> {
  const { root, folder, refs } = project;
  try {
    const input = refs.map((ref) => `delete ${ref}\n`).join("");
    // Without `--no-deref`, a symbolic ref would take the branch that it names with it.
    if (input) await git(root, ["update-ref", "--no-deref", "--stdin"], { input });
    removeAll(folder);
    return project;
  } catch (error) {
    return { ...project, error: messageOf(error) };
  }
}

function removeAll(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch (error) {
    if (!hasCode(error, "ENOTEMPTY", "EEXIST", "ENOENT", "ENOTDIR", "EBUSY")) throw error;
  }
}
