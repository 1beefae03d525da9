// `continue` puts the brief into the first prompt, so the hook of the session that it starts need not.

import type { AgentName } from "#core/platform/agents.ts";
import type { Project } from "#core/project/project.ts";
import { projectState } from "#core/state/store.ts";
import { MINUTE } from "#core/text/units.ts";

const markOf = (project: Project) => projectState<{ agent: string; at: number }>(project, "continuing");

export async function whileBriefed<T>(project: Project, agent: AgentName, run: () => Promise<T>): Promise<T> {
  markOf(project).write({ agent, at: Date.now() });
  return run().finally(() => markOf(project).remove());
}

/** Long enough for the agent's questions at its start. Without our hooks there, nobody takes the mark. */
const GOOD_FOR = 2 * MINUTE;

export function takeBriefedMark(project: Project, host: AgentName): boolean {
  const mark = markOf(project).read();
  if (mark?.agent !== host) return false;
  markOf(project).remove();
  return Date.now() - mark.at < GOOD_FOR;
}
