import { ancestors } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { findProject } from "#core/project/project.ts";
import { otherClients } from "./clients.ts";
import { listSessions } from "./list.ts";

/** What a door has been told of who is asking. */
export interface Given extends Omit<Caller, "project"> {
  cwd: string;
  /** The folder in which the client was opened. */
  openedIn?: string;
}

/** Who is asking, for a hook, a tool and a command alike. What the door was told counts first. */
export async function findCaller({ openedIn, ...told }: Given): Promise<Caller> {
  const [here, opened] = [findProject(told.cwd), openedIn && openedIn !== told.cwd && findProject(openedIn)];
  // It follows a session into another worktree, but not into a submodule or a folder of another project.
  const project = opened && opened.stateDir !== here.stateDir ? opened : here;
  // Claude Code's Bash tool says which session runs a command.
  const caller = { ...told, project, session: told.session || process.env.CLAUDE_CODE_SESSION_ID || undefined };
  return caller.session ? caller : { ...caller, ...(amongAncestors(caller) ?? (await byEnvironment(caller))) };
}

type Found = Pick<Caller, "session" | "transcript"> | undefined;

/** Another agent doesn't say which session calls a tool or a command. It is known by being our ancestor. */
function amongAncestors({ project }: Caller): Found {
  const clients = otherClients();
  for (const ancestor of clients.length > 0 ? ancestors() : []) {
    const own = clients.filter(({ pid }) => pid === ancestor.pid);
    const host = own.find(({ cwd }) => cwd === project.root) ?? own[0];
    if (host) return { session: host.session, transcript: host.transcript };
  }
  return undefined;
}

/** Where our hooks don't run, only its environment tells that a command comes from another agent's shell. */
async function byEnvironment(caller: Caller): Promise<Found> {
  const { CODEX_THREAD_ID: thread, GEMINI_CLI, OPENCODE } = process.env;
  const agent = (thread && "codex") || (GEMINI_CLI && "gemini") || (OPENCODE && "opencode");
  const own = agent ? (await listSessions(caller, 3)).filter((session) => session.agent === agent) : [];
  const found = own.find(({ id }) => id === thread) ?? own[0];
  return found && { session: found.id, transcript: found.checkpoint ? undefined : found.path };
}
