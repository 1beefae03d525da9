import { OTHER_AGENTS, type OtherAgent } from "#core/platform/agents.ts";
import { findProgram } from "#core/platform/programs.ts";
import { type Check, type Finding, fail, ok, warn } from "../finding.ts";
import { agentProblem, isSetUp } from "./install.ts";

function diagnose(agent: OtherAgent): Finding {
  if (!isSetUp(agent))
    return ok(`its sessions are read; \`handover install --agent ${agent}\` gives it the brief and the tools`);
  const problem = agentProblem(agent);
  if (problem) return (problem.isFatal ? fail : warn)(problem.detail, problem.remedy);
  return findProgram(agent)
    ? ok("set up")
    : warn(`set up, but \`${agent}\` is not on PATH`, `Install it, or run \`handover uninstall --agent ${agent}\`.`);
}

/** Only of those that are on this machine. */
export function agentChecks(): [string, Check][] {
  const found = OTHER_AGENTS.filter((agent) => findProgram(agent) || isSetUp(agent));
  return found.map((agent) => [agent, { run: () => diagnose(agent), remedy: "Mend that file." }]);
}
