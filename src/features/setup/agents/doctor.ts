import { existsSync } from "node:fs";
import { OTHER_AGENTS, type OtherAgent } from "#core/platform/agents.ts";
import { bundlePath } from "#core/platform/plugin.ts";
import { findProgram } from "#core/platform/programs.ts";
import { type Check, type Finding, fail, ok, warn } from "../finding.ts";
import { installDir } from "../plugin-files.ts";
import { runtimeDir } from "../stable-copy.ts";
import { changesFor, isSetUp, SETUPS } from "./install.ts";

function diagnose(agent: OtherAgent): Finding {
  if (!isSetUp(agent))
    return ok(`its sessions are read; \`handover install --agent ${agent}\` gives it the brief and the tools`);
  const again = `Run \`handover install --agent ${agent}\` again.`;
  const roots = [installDir(), runtimeDir()].filter((root) => existsSync(bundlePath("agent", root)));
  const [differing] = roots.map((root) => changesFor(agent, root)).sort((a, b) => a.length - b.length);
  if (!differing) return fail("the copy of Handover that it runs is gone", again);
  if (differing[0]) return fail(`${differing[0][0]} is not as Handover needs it`, again);
  const idle = SETUPS[agent].idle?.();
  if (idle) return idle;
  if (findProgram(agent)) return ok("set up");
  return warn(`set up, but \`${agent}\` is not on PATH`, `Install it, or run \`handover uninstall --agent ${agent}\`.`);
}

/** Only of those that are on this machine. */
export function agentChecks(): [string, Check][] {
  const found = OTHER_AGENTS.filter((agent) => findProgram(agent) || isSetUp(agent));
  return found.map((agent) => [agent, { run: () => diagnose(agent), remedy: "Mend that file." }]);
}
