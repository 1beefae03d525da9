// `continue` puts the brief into the first prompt, so the hook of the session that it starts need not.

import { rmSync } from "node:fs";
import { readState, WORKTREE_CACHE, writeState } from "#core/files/store.ts";
import type { AgentName } from "#core/platform/agents.ts";
import type { Project } from "#core/project/project.ts";
import { worktreeStatePath } from "#core/project/project.ts";
import { MINUTE } from "#core/text/units.ts";

const pathOf = (project: Project): string => worktreeStatePath(project, "continuing");

export async function whileBriefed<T>(project: Project, agent: AgentName, run: () => Promise<T>): Promise<T> {
  writeState(pathOf(project), { agent, at: Date.now() }, WORKTREE_CACHE);
  return run().finally(() => rmSync(pathOf(project), { force: true }));
}

/** Long enough for the agent's questions at its start. Without our hooks there, nobody takes the mark. */
const GOOD_FOR = 2 * MINUTE;

export function takeBriefedMark(project: Project, host: AgentName): boolean {
  const mark = readState<{ agent: string; at: number }>(pathOf(project));
  if (mark?.agent !== host) return false;
  rmSync(pathOf(project), { force: true });
  return Date.now() - mark.at < GOOD_FOR;
}
