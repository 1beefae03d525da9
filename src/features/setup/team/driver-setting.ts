import { appendFileSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { git, tryGit } from "#core/git/run.ts";
import { isRepository } from "#core/git/status.ts";
import { bundlePath } from "#core/platform/plugin.ts";
import { documentName, type Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { shellWord } from "#core/shell/word.ts";
import { nodeCommand } from "../pinned-node.ts";
import { stableRoot } from "../stable-copy.ts";

export async function setDriver({ root }: Project): Promise<void> {
  await git(root, ["config", "--local", "merge.handover.driver", await driverCommand()]);
  await git(root, ["config", "--local", "merge.handover.name", "Handover's document"]);
}

/**
 * Git carries attributes to a clone, but no configuration. A typed handover also sets the attribute for this clone,
 * once there is something to merge with. A value from any level is somebody's choice, and stays.
 */
export async function setDriverIfDue(project: Project, isTyped: boolean): Promise<string | undefined> {
  if (!isRepository(project)) return undefined;
  const { root } = project;
  const attribute = (await tryGit(root, ["check-attr", "merge", "--", documentName(project)]))?.split(": ").at(-1);
  const isOpen = attribute === "unspecified" && isTyped && loadSettings(project).settings.document === "shared";
  const refs = isOpen ? await tryGit(root, ["for-each-ref", "--count=2", "refs/heads", "refs/remotes"]) : "";
  const isDue = attribute === "handover" || refs?.includes("\n");
  if (!isDue || (await tryGit(root, ["config", "--get", "merge.handover.driver"])) !== undefined) return undefined;
  await setDriver(project);
  if (!isOpen)
    return "This repository's attributes ask for Handover's merge driver, so it is now set in this clone's git config.";
  const path = join(project.git.commonDir, "info/attributes");
  mkdirSync(dirname(path), { recursive: true });
  appendFileSync(path, `\n${JSON.stringify(`/${documentName(project)}`)} merge=handover\n`);
  return "So that two branches' documents merge without a conflict, Handover's merge driver is now set in this clone's git config and info/attributes.";
}

/** Once Handover is uninstalled, git merges the document like any other file. */
async function driverCommand(): Promise<string> {
  const root = await stableRoot();
  const script = bundlePath("cli", root);
  const [cli, run] = [shellWord(script), nodeCommand(root, script)].map((words) => words.replaceAll("%", "%%"));
  return `if test -f ${cli}; then ${run} merge-driver %O %A %B; else git merge-file %A %O %B; fi`;
}
