import type { Check } from "#core/entries/hook.ts";
import { AGENT_TITLES, AGENTS, type AgentName } from "#core/platform/agents.ts";
import { terminalCommand } from "#core/platform/plugin.ts";
import { findProgram } from "#core/platform/programs.ts";
import { transcriptFile } from "#core/transcript/locate.ts";
import { peek } from "#core/transcript/peek.ts";

/** For a person whose session has stopped at a limit. Nothing, unless they have another agent. */
export function offerToContinue(host: AgentName): string | undefined {
  const [first, ...others] = AGENTS.filter((agent) => agent !== host && findProgram(agent));
  const more = others.length > 0 ? ` (or ${others.join(", ")})` : "";
  return (
    first && `To go on in ${AGENT_TITLES[first]}, run in a terminal: ${terminalCommand()} continue --in ${first}${more}`
  );
}

export const tellOfLimit: Check = async ({ caller, host }) => {
  const file = caller.transcript && transcriptFile(caller.transcript);
  const isLimited = file && (await peek(file.path, file.bytes)).ending.kind === "limit";
  return isLimited ? { notice: offerToContinue(host) } : undefined;
};
