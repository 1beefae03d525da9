import { git, tryGit } from "#core/git/run.ts";
import { bundlePath } from "#core/platform/plugin.ts";
import type { Project } from "#core/project/project.ts";
import { documentName } from "#core/project/project.ts";
import { shellWord } from "#core/shell/word.ts";
import { nodeCommand } from "../pinned-node.ts";
import { stableRoot } from "../stable-copy.ts";

export async function setDriver({ root }: Project): Promise<void> {
  await git(root, ["config", "--local", "merge.handover.driver", await driverCommand()]);
  await git(root, ["config", "--local", "merge.handover.name", "Handover's document"]);
}

/** Git carries attributes to a clone, but no configuration. A value from any level is somebody's choice, and stays. */
export async function setDriverIfAsked(project: Project): Promise<string | undefined> {
  const { root } = project;
  const asked = project.git && (await tryGit(root, ["check-attr", "merge", "--", documentName(project)]));
  if (
    !asked?.endsWith(": handover") ||
    (await tryGit(root, ["config", "--get", "merge.handover.driver"])) !== undefined
  )
    return undefined;
  await setDriver(project);
  return "This repository's attributes ask for Handover's merge driver, so it is now set in this clone's git config.";
}

/** Once Handover is uninstalled, git merges the document like any other file. */
async function driverCommand(): Promise<string> {
  const root = await stableRoot();
  const script = bundlePath("cli", root);
  const [cli, run] = [shellWord(script), nodeCommand(root, script)].map((words) => words.replaceAll("%", "%%"));
  return `if test -f ${cli}; then ${run} merge-driver %O %A %B; else git merge-file %A %O %B; fi`;
}
