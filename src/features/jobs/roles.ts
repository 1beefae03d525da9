import { basename, join } from "node:path";
import { listFolder, readRange, statIfExists } from "#core/files/read.ts";
import { isRepository } from "#core/git/status.ts";
import { worktreeRoots } from "#core/git/worktrees.ts";
import { claudeDir } from "#core/platform/paths.ts";
import { pluginRoot } from "#core/platform/plugin.ts";
import type { Project } from "#core/project/project.ts";
import { oneLine } from "#core/text/text.ts";
import { KB } from "#core/text/units.ts";

const MAX_DEFINITION_BYTES = 256 * KB;

/** The prompt of a Claude Code agent definition: the project's, the user's or ours, in that order. It is only read. */
export function findRole(project: Project, role: string): string | undefined {
  const ours = join(pluginRoot(), "agents");
  const name = role.replace(/^handover:/, "");
  // A worktree lacks the definitions that are not committed.
  const roots = new Set([project.root, ...(isRepository(project) ? worktreeRoots(project).slice(0, 1) : [])]);
  const folders =
    name === role
      ? [...[...roots].map((root) => join(root, ".claude/agents")), join(claudeDir(), "agents"), ours]
      : [ours];
  for (const path of folders.flatMap((folder) => definitionsIn(folder))) {
    const text = readRange(path, 0, MAX_DEFINITION_BYTES).toString();
    const [, front = "", prompt = text] = /^\uFEFF?---\r?\n(.*?)\n---\r?\n(.*)/s.exec(text) ?? [];
    if ((/^name: *["']?(.+?)["']?\s*$/m.exec(front)?.[1] ?? basename(path, ".md")) === name) return prompt.trim();
  }
  return undefined;
}

function definitionsIn(folder: string, depth = 2): string[] {
  return listFolder(folder).flatMap((name) => {
    const [path, stats] = [join(folder, name), statIfExists(join(folder, name))];
    if (stats?.isDirectory()) return depth > 0 ? definitionsIn(path, depth - 1) : [];
    return stats?.isFile() && name.endsWith(".md") ? path : [];
  });
}

export function describeMissingRole(role: string): string {
  return `No agent definition is named "${oneLine(role, 100)}" in .claude/agents, in your own agents, or among Handover's.`;
}
