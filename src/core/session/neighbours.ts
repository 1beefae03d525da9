import type { Digest } from "#core/digest/digest.ts";
import { tryGit } from "#core/git/run.ts";
import { gitStatusOf, pathsOf } from "#core/git/status.ts";
import { identify } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { findProject, type Project, projectPath } from "#core/project/project.ts";
import { present } from "#core/text/text.ts";
import { SECOND } from "#core/text/units.ts";
import { type Client, clientOf, describeClient, liveClients } from "./clients.ts";
import { digestOf, ownTranscript } from "./read.ts";
import { readSessionRecord, sessionsOf } from "./records.ts";
import { filesOf, withWorkingTree } from "./shell-changes.ts";

/** An uncommitted file that another live session in this working tree has changed. */
export interface NeighboursFile {
  path: string;
  by: string;
  /** The caller has changed it too. */
  isShared: boolean;
}

/** The other clients in this working tree. A person in a terminal is nobody's neighbour. */
function neighboursOf(caller: Caller): { own?: number; others: Client[] } {
  const clients = liveClients();
  const own = clientOf(caller, clients)?.pid;
  const isNeighbour = ({ pid, cwd }: Client) => pid !== own && cwd && findProject(cwd).root === caller.project.root;
  return { own, others: own ? clients.filter(isNeighbour) : [] };
}

export async function neighboursFiles(caller: Caller): Promise<NeighboursFile[]> {
  const { own, others } = neighboursOf(caller);
  const status = others.length > 0 ? await gitStatusOf(caller.project) : undefined;
  if (!own || !status) return [];
  const dirty = pathsOf(status.dirty);
  const changesBy = async (client: Partial<Client> & { pid: number }) => {
    const digests = await digestsOf(caller.project, client, client.pid === own);
    const known = new Set(digests.flatMap((digest) => filesOf(caller.project, digest)));
    const byTime = digests.flatMap((digest) =>
      filesOf(caller.project, withWorkingTree(caller.project, digest, status)),
    );
    return {
      named: await stillUncommitted(caller.project, digests, dirty),
      byTime: byTime.filter((path) => !known.has(path)),
    };
  };
  const mine = await changesBy({ pid: own, session: caller.session, transcript: caller.transcript });
  const files = new Map<string, NeighboursFile>();
  for (const client of others) {
    const theirs = await changesBy(client);
    const by = describeClient(client.pid, others);
    // That a file changed while a command ran is weak evidence, and gives way to a transcript that names it.
    for (const path of theirs.byTime.filter((file) => dirty.includes(file) && !mine.named.includes(file)))
      if (!files.has(path)) files.set(path, { path, by, isShared: mine.byTime.includes(path) });
    for (const path of theirs.named) files.set(path, { path, by, isShared: mine.named.includes(path) });
  }
  return [...files.values()];
}

/** Those of `paths` that a neighbour's transcript shows it changing since their last commit. */
export async function changedByNeighbours(
  caller: Caller,
  paths: readonly string[],
): Promise<Omit<NeighboursFile, "isShared">[]> {
  const { others } = neighboursOf(caller);
  const found: Omit<NeighboursFile, "isShared">[] = [];
  for (const client of others) {
    const changed = await stillUncommitted(caller.project, await digestsOf(caller.project, client), paths);
    found.push(...changed.map((path) => ({ path, by: describeClient(client.pid, others) })));
  }
  return found;
}

async function digestsOf(
  project: Project,
  { pid, session, transcript }: Partial<Client> & { pid: number },
  isOwn = false,
): Promise<Digest[]> {
  const sessions = new Set(present(session, ...sessionsOf(project, identify(pid) ?? { pid }).slice(0, 3)));
  const files = [...sessions].flatMap(
    (id) => ownTranscript({ session: id, transcript: id === session ? transcript : undefined }) ?? [],
  );
  const digests = await Promise.all(files.map((file) => digestOf(project, file, { isLive: true })));
  // The work of one that waits at a limit is whoever's goes on with it.
  return !isOwn && digests[0]?.ending.kind === "limit" ? [] : digests;
}

async function stillUncommitted(
  project: Project,
  digests: readonly Digest[],
  paths: readonly string[],
): Promise<string[]> {
  const wanted = new Set(paths);
  const latest = new Map<string, { at: number; isHandedOver: boolean }>();
  for (const { id, changes } of digests) {
    const { handedOverAt = "" } = readSessionRecord(project, id);
    for (const { path, at = "" } of changes) {
      const name = projectPath(project, path) ?? "";
      if (wanted.has(name) && !((latest.get(name)?.at ?? 0) > Date.parse(at)))
        latest.set(name, { at: Date.parse(at), isHandedOver: at < handedOverAt });
    }
  }
  const kept: string[] = [];
  for (const [path, { at, isHandedOver }] of latest) {
    const committed =
      project.git && (await tryGit(project.root, ["log", "-1", "--no-show-signature", "--format=%ct", "--", path]));
    // Git's times are whole seconds. Within one, a handover shows that the change came first.
    if (!(at < (Number(committed || 0) + (isHandedOver ? 1 : 0)) * SECOND)) kept.push(path);
  }
  return kept;
}
