import type { Digest } from "#core/digest/digest.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { gitStatusOf, isRepository } from "#core/git/status.ts";
import { AGENT_TITLES, AGENTS, type AgentName } from "#core/platform/agents.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import { terminalCommand } from "#core/platform/plugin.ts";
import { findProgram, runProgram } from "#core/platform/programs.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { writeCheckpoint } from "#core/session/checkpoints.ts";
import { refreshOpenCode } from "#core/session/opencode.ts";
import { digestOf } from "#core/session/read.ts";
import { updateSessionRecord } from "#core/session/records.ts";
import { resolveSession } from "#core/session/resolve.ts";
import { listUntracked } from "#core/session/untracked.ts";
import { redact } from "#core/text/redact.ts";
import { lines, printable } from "#core/text/text.ts";
import { asBriefing } from "#core/transcript/briefing.ts";
import { mainSession } from "#features/sessions/recovery.ts";
import { gatherGreeting } from "../brief/greeting.ts";
import { renderGreeting } from "../brief/greeting-report.ts";
import { whileBriefed } from "./briefed.ts";

export interface Continuation {
  agent: AgentName;
  /** The session that it goes on from, if no handover covers that. */
  source?: Digest;
  prompt: string;
}

/** More than a hook may say, and within what any system takes as one argument. */
const MAX_CHARS = 16_000;

/** How each takes a first prompt. */
const FIRST_PROMPT: Record<AgentName, (prompt: string) => string[]> = {
  claude: (prompt) => ["--", prompt],
  codex: (prompt) => ["--", prompt],
  gemini: (prompt) => ["--prompt-interactive", prompt],
  opencode: (prompt) => ["--prompt", prompt],
};

/** The brief and the recovery as a first prompt. The last session counts even if it is still open. */
export async function prepareContinuation(
  { project, cwd }: Caller,
  agent: AgentName,
  name: string | undefined,
  contributors: Contributors,
): Promise<Continuation> {
  const caller = { project, cwd };
  await orLog("reading OpenCode's sessions", () => refreshOpenCode(project, 3));
  const greeting = await gatherGreeting(caller, contributors, { recovers: !name, evenRunning: true });
  if (greeting.problem) throw new HandoverError(greeting.problem);
  const named = name ? [name] : (greeting.recovery?.sessions.map(({ id }) => id) ?? []);
  // Here there is time to read them whole.
  const read = async (id: string) => digestOf(project, await resolveSession(caller, id), { status: gitStatusOf });
  const sessions = await Promise.all(named.map(read));
  const recovery =
    sessions.length > 0 ? { root: project.root, saved: greeting.recovery?.saved ?? "waits", sessions } : undefined;
  const told = renderGreeting({ ...greeting, recovery }, MAX_CHARS);
  if (!told)
    throw new HandoverError(
      `There is nothing to continue: ${project.root} has no handover, and no session that did something.`,
    );

  const last = mainSession(sessions);
  const cli = terminalCommand();
  const briefing = lines(
    told,
    `\nWithout Handover's tools, \`${cli} digest ID\` tells more of a session, and \`${cli} save --help\` how to hand over.`,
  );
  const prompt = `Continue.\n\n${asBriefing(printable(redact(briefing)).toWellFormed(), last)}`;
  return { agent, source: last, prompt: agent === "gemini" ? withoutMentions(prompt) : prompt };
}

/** Gemini CLI would read the file behind any `@` that has no backslash. */
function withoutMentions(prompt: string): string {
  const escaped = prompt.replace(/(?<!\\)@/g, "\\@");
  return escaped === prompt
    ? prompt
    : escaped.replace(/\n(?=.*$)/, "\nA backslash before an at sign is only there for this prompt.\n");
}

/** Gives the agent's exit code. */
export async function startAgent(
  project: Project,
  { agent, source, prompt }: Continuation,
  flags: readonly string[],
): Promise<number> {
  // Started from a session's own shell, it must not pass for that session.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^CLAUDE(?:CODE|_PID|_PROJECT_DIR|_CODE_SESSION_ID)$/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), PWD: project.root };
  // Ctrl-C is the agent's to answer.
  process.on("SIGINT", () => undefined);
  // The new session has no request of its own, and is read together with this.
  if (source) writeCheckpoint(project, source.id, { trigger: "continued", digest: source });
  // As at the start of any session, since that agent may not have our hooks.
  const session = `continued-in-${agent}`;
  if (isRepository(project) && loadSettings(project).settings.git !== "off")
    await orLog("listing untracked files", () => listUntracked({ project, session }, project, "startup"));
  const code = await whileBriefed(project, agent, () =>
    runProgram(agent, [...flags, ...FIRST_PROMPT[agent](prompt)], { cwd: project.root, env, stdio: "inherit" }),
  );
  updateSessionRecord(project, session, { endedAt: new Date().toISOString() });
  return code;
}

export function requireAgent(agent: AgentName): void {
  if (findProgram(agent)) return;
  const others = AGENTS.filter((other) => findProgram(other));
  throw new HandoverError(
    `${AGENT_TITLES[agent]} is not installed: there is no \`${agent}\` on PATH.${others.length > 0 ? ` These are: ${others.join(", ")}.` : ""}`,
  );
}
