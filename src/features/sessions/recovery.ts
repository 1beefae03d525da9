import { type Digest, shortId } from "#core/digest/digest.ts";
import { substanceOf } from "#core/digest/substance.ts";
import { describeSession, standingParts, tell } from "#core/digest/text.ts";
import { treeAtStart } from "#core/git/status.ts";
import { AGENT_TITLES } from "#core/platform/agents.ts";
import { orLog } from "#core/platform/log.ts";
import { relativeInside } from "#core/platform/paths.ts";
import { type Project, realPath } from "#core/project/project.ts";
import { saysGoOn } from "#core/prose/replies.ts";
import { isCarriedInto } from "#core/session/continuation.ts";
import { digestOf } from "#core/session/read.ts";
import { lines, oneLine, present } from "#core/text/text.ts";
import { ago, compareTimes } from "#core/text/units.ts";
import { AT_START, findAgain, partOf } from "#core/work/unjudged.ts";
import { isWritten, titleOf, type Work } from "#core/work/work.ts";

/** What sessions did that no handover covers. */
export interface Recovery {
  /** Where the next session works. */
  root: string;
  /** Newest first. */
  sessions: Digest[];
  /** How the saved state that is told with them stands to them. */
  saved: "leads" | "overtaken" | "waits";
}

const MAX_SESSIONS = 3;

/** The unsaved sessions of the work that leads, and of any that is told beside it. */
export async function gatherRecovery(
  project: Project,
  works: readonly Work[],
  passes: (digest: Digest) => boolean = () => true,
): Promise<Recovery | undefined> {
  const [changed, found]: [Digest[], Digest[]] = [[], []];
  const [lead] = works;
  // Until the work is saved, only its first session has the request.
  const first = lead && !isWritten(lead) ? lead.unsaved[0] : undefined;
  let opening: Digest | undefined;
  for (const session of works.flatMap(({ unsaved }) => unsaved.toReversed())) {
    const file = (changed.length < MAX_SESSIONS || session === first) && findAgain(project, session);
    const budget = { ...AT_START, status: treeAtStart };
    const whole = file && (await orLog(`reading ${file.path}`, () => digestOf(project, file, budget)));
    const digest = whole && partOf(whole, session);
    if (!digest || !passes(digest) || [...changed, ...found].some((later) => holdsAllOf(later, digest))) continue;
    if (lead && (!digest.title || saysGoOn(digest.title))) digest.title = titleOf(lead);
    if (session === first) opening = digest;
    (substanceOf(digest) === "changed" ? changed : found).push(digest);
  }
  const wanted = new Set(present(changed[0], opening, found[0], ...changed, ...found));
  const sessions = [...wanted].slice(0, MAX_SESSIONS);
  if (!lead || sessions.length === 0) return undefined;
  const isBehind = !isWritten(lead) || (changed.length > 0 && lead.unsaved.length > 0);
  return {
    root: project.root,
    sessions: sessions.sort((a, b) => compareTimes(b.endedAt, a.endedAt)),
    saved: isWritten(lead) && lead.isOvertaken ? "overtaken" : isBehind ? "waits" : "leads",
  };
}

/** As a fork does, or a session that `handover continue` started. */
function holdsAllOf(later: Digest, digest: Digest): boolean {
  const isFork =
    later.id === digest.id || (digest.firstRecord !== undefined && later.firstRecord === digest.firstRecord);
  return isCarriedInto(later, digest) || (isFork && digest.changes.every(({ path }) => later.files.includes(path)));
}

export function renderRecovery({ root, sessions, saved }: Recovery, maxChars: number): string {
  const preface = `# Handover: recovered work
No handover covers this work, so code recovered it from the transcript. It is a record of the past. ${
    saved === "leads"
      ? "It came after the handover and changed no file, so the next steps above still stand."
      : "If the user asks to continue, the work resumes where it stopped, and what the user said there still holds."
  } If the user asks for something else, that is the task. The digest tool has more, and /takeover saves it.`;
  const main = mainSession(sessions);
  const shares = sessions.map((digest) => (digest === main ? 4 : digest === sessions[0] ? 2 : 1));
  let room = maxChars - preface.length - 2 * (sessions.length + 1);
  const pages = new Map<Digest, string>();
  // The main session comes last, and so gets what the others leave.
  for (const digest of [...sessions.filter((other) => other !== main), ...present(main)]) {
    const share = (shares[sessions.indexOf(digest)] ?? 0) / shares.reduce((sum, each) => sum + each, 0);
    const page = renderSession(digest, root, digest === main ? room : Math.floor(share * (maxChars - preface.length)));
    pages.set(digest, page);
    room -= page.length;
  }
  return present(preface, ...sessions.map((digest) => pages.get(digest))).join("\n\n");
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
