import { type Digest, shortId } from "#core/digest/digest.ts";
import { substanceOf } from "#core/digest/substance.ts";
import { describeSession, standingParts, tell } from "#core/digest/text.ts";
import { type Generation, savedAt } from "#core/document/generations.ts";
import { isRepository, statusAtStart } from "#core/git/status.ts";
import { AGENT_TITLES } from "#core/platform/agents.ts";
import { orLog } from "#core/platform/log.ts";
import { relativeInside } from "#core/platform/paths.ts";
import { isAlive, isSameProcess } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { type Project, realPath } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { isAtLimit, readCheckpoint, writeCheckpoint } from "#core/session/checkpoints.ts";
import { clientOf, liveClients, otherClients } from "#core/session/clients.ts";
import { isCarriedInto, withSource } from "#core/session/continuation.ts";
import { recentSessions, type SessionFile, type SessionInfo } from "#core/session/list.ts";
import { digestOf } from "#core/session/read.ts";
import { readSessionRecord } from "#core/session/records.ts";
import { withWorkingTree } from "#core/session/shell-changes.ts";
import { ranIn } from "#core/session/unfinished.ts";
import { lines, oneLine, present } from "#core/text/text.ts";
import { ago, compareTimes, DAY, KB } from "#core/text/units.ts";
import { transcriptFile } from "#core/transcript/locate.ts";
import { glimpseAt } from "#core/transcript/peek.ts";

/** The work that no handover covers. */
export interface Recovery {
  /** Where the next session works. */
  root: string;
  /** Newest first. */
  sessions: Digest[];
  /** The latest such work, where it is too old to be told in full, or a handover has come after it. */
  older?: SessionInfo;
}

const FRESH_FOR = 7 * DAY;
const FORGOTTEN_AFTER = 30 * DAY;
const LOOK_BACK = 25;
const MAX_SESSIONS = 3;
/** A session's start waits for this, so the rest of a transcript comes from its checkpoint. */
const READ_BYTES = 256 * KB;

/** Where our hooks don't run, no checkpoint spares the next start this reading. So it is kept. */
async function digestForStart(project: Project, file: SessionFile): Promise<Digest> {
  const digest = await digestOf(project, file, { maxBytes: READ_BYTES });
  const isKept = digest.agent !== "claude" && !file.checkpoint && loadSettings(project).settings.checkpoints;
  if (isKept && readCheckpoint(project, file.id)?.bytes !== file.bytes)
    writeCheckpoint(project, file.id, { trigger: "another session's start", digest, bytes: file.bytes });
  return digest;
}

/** Not every agent runs a hook at a limit. One that is still open there must not seem to be at work. */
export async function noteLimits({ project, session: own }: Caller): Promise<void> {
  for (const { session, transcript, cwd } of otherClients()) {
    const file = session !== own && cwd === project.root && transcript && transcriptFile(transcript);
    if (file) await digestForStart(project, { ...file, id: session });
  }
}

/** Goes back through the ended sessions of this working tree, as far as the last one in the document's `log`. One that waits at a limit has ended too. */
export async function gatherRecovery(
  caller: Caller,
  log: readonly Generation[],
  { evenRunning = false } = {},
): Promise<Recovery> {
  const { project } = caller;
  const status = () => (isRepository(project) ? orLog("asking git", () => statusAtStart(project)) : undefined);
  const [changed, found]: [Digest[], Digest[]] = [[], []];
  let older: SessionInfo | undefined;
  const digests = new Map<string, Digest>();
  let looked = 0;
  const ownerOf = ownerFinder(caller);
  const isNeighbours = ({ session: id, at }: Generation) =>
    Boolean(id && ownerOf({ id, endedAt: at })?.endsWith("neighbour's"));
  // A session is read once, for its place in the list and for what it did.
  const look = async (file: SessionFile, isRunning: boolean) => {
    const hasStopped = !isRunning || (file.id !== caller.session && (evenRunning || isAtLimit(project, file.id)));
    const isDue = hasStopped && Date.now() - file.modified < FORGOTTEN_AFTER && ++looked <= LOOK_BACK;
    const digest = isDue ? await orLog(`reading ${file.path}`, () => digestForStart(project, file)) : undefined;
    if (digest) digests.set(file.id, digest);
    return digest && glimpseAt(digest);
  };
  for await (const session of recentSessions(caller, look, log, true)) {
    const age = Date.now() - Date.parse(session.endedAt ?? "");
    const read = digests.get(session.id);
    if (!read || age > FORGOTTEN_AFTER || !ranIn(project, session)) continue;
    const whose = evenRunning || read.ending.kind === "limit" ? undefined : ownerOf(session);
    if (whose === "a live neighbour's" || (whose === "a former neighbour's" && session.handedOver)) continue;
    if (session.handedOver) break;
    if (whose === "a former neighbour's" && substanceOf(read)) older ??= session;
    if (whose === "a former neighbour's") continue;
    // What this terminal has just cleared is not overtaken by a neighbour's handover.
    const isOvertaken =
      (session.endedAt ?? "") < (savedAt(log.findLast((saved) => whose !== "own" || !isNeighbours(saved))) ?? "");
    const isOld = age > FRESH_FOR || isOvertaken;
    if (isOld && changed.length > 0) break;

    if ([...changed, ...found].some((later) => isCarriedInto(later, read))) continue;
    const digest = withWorkingTree(
      project,
      withSource(project, read),
      read.calls > 0 && !isOld ? await status() : undefined,
    );
    const substance = substanceOf(digest);
    const isCopied = (other: Digest) =>
      other.firstRecord === digest.firstRecord && digest.changes.every(({ path }) => other.files.includes(path));
    if (!substance || (digest.firstRecord && [...changed, ...found].some(isCopied))) continue;
    if (isOld) {
      older = session;
      break;
    }
    if (substance === "changed") changed.push(digest);
    else if (found.length < MAX_SESSIONS - 1) found.push(digest);
    if (changed.length === MAX_SESSIONS) break;
  }
  const sessions = [...changed.slice(0, MAX_SESSIONS - Math.min(1, found.length)), ...found].slice(0, MAX_SESSIONS);
  return { root: project.root, sessions: sessions.sort((a, b) => compareTimes(b.endedAt, a.endedAt)), older };
}

type Whose = "own" | "a live neighbour's" | "a former neighbour's" | undefined;

/** Tells the sessions of the caller's terminal from those of clients that ran beside it. The rest are simply earlier. */
function ownerFinder(caller: Caller): (session: Pick<SessionInfo, "id" | "endedAt">) => Whose {
  const clients = liveClients();
  const own = clientOf(caller, clients);
  const since = clients.find(({ pid }) => pid === own?.pid)?.startedAt ?? Number.POSITIVE_INFINITY;
  return ({ id, endedAt = "" }) => {
    const { client } = readSessionRecord(caller.project, id);
    if (!client || !own) return undefined;
    if (isSameProcess(client, own)) return "own";
    if (isAlive(client)) return "a live neighbour's";
    return Date.parse(endedAt) > since ? "a former neighbour's" : undefined;
  };
}

const PREFACE = `# Handover: recovered work
No handover covers this work, so code recovered it from the transcript. It is a record of the past. If the user asks to continue, the work resumes where it stopped, and what the user said there still holds. If the user asks for something else, that is the task. The digest tool has more, and /takeover saves it.`;

export function renderRecovery({ root, sessions, older }: Recovery, maxChars: number): string {
  const line =
    older &&
    `An earlier session (${shortId(older.id)}, ${ago(older.endedAt)}, "${older.title}") was not handed over. /takeover ${shortId(older.id)} recovers it, if the user wants that work.`;
  if (sessions.length === 0) return line ?? "";
  const main = mainSession(sessions);
  const shares = sessions.map((digest) => (digest === main ? 4 : digest === sessions[0] ? 2 : 1));
  let room = maxChars - PREFACE.length - (line?.length ?? 0) - 2 * (sessions.length + 1);
  const pages = new Map<Digest, string>();
  // The main session comes last, and so gets what the others leave.
  for (const digest of [...sessions.filter((other) => other !== main), ...present(main)]) {
    const share = (shares[sessions.indexOf(digest)] ?? 0) / shares.reduce((sum, each) => sum + each, 0);
    const page = renderSession(digest, root, digest === main ? room : Math.floor(share * (maxChars - PREFACE.length)));
    pages.set(digest, page);
    room -= page.length;
  }
  return present(PREFACE, ...sessions.map((digest) => pages.get(digest)), line).join("\n\n");
}

/** A later session that only looked around does not hide the one that did the work. */
export function mainSession(sessions: readonly Digest[]): Digest | undefined {
  return sessions.find((digest) => substanceOf(digest) === "changed") ?? sessions[0];
}

function renderSession(digest: Digest, root: string, maxChars: number): string {
  const head = lines(
    `# Session ${shortId(digest.id)}, about "${digest.title}"`,
    // Its paths and commands count from its own folder.
    describeSession({ ...digest, cwd: (digest.cwd && relativeInside(root, realPath(digest.cwd))) || undefined }),
  );
  return tell(digest, { head, parts: standingParts(digest), more: "" }, maxChars);
}

export function recoveryNotice({ sessions }: Recovery): string | undefined {
  const main = mainSession(sessions);
  return (
    main &&
    `Recovered "${oneLine(main.title, 50)}" (${main.agent === "claude" ? "" : `${AGENT_TITLES[main.agent]}, `}${ago(main.endedAt)}). Say "continue" to go on; /takeover saves it.`
  );
}
