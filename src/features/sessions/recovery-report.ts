import type { Digest } from "#core/digest/digest.ts";
import { substanceOf } from "#core/digest/substance.ts";
import { describeSession, standingParts, tell } from "#core/digest/text.ts";
import { lines, oneLine, present } from "#core/text/text.ts";
import { ago } from "#core/text/units.ts";
import type { Recovery } from "./recovery.ts";

const PREFACE = `# Handover: recovered work
No handover covers this work, so code recovered it from the transcript. It is a record of the past. If the user asks to continue, the work resumes where it stopped, and what the user said there still holds. If the user asks for something else, that is the task. The digest tool has more, and /takeover saves it.`;

export function renderRecovery({ sessions, older }: Recovery, maxChars: number): string {
  const line =
    older &&
    `An earlier session (${older.id.slice(0, 8)}, ${ago(older.endedAt)}, "${older.title}") was not handed over. /takeover ${older.id.slice(0, 8)} recovers it, if the user wants that work.`;
  if (sessions.length === 0) return line ?? "";
  const main = mainSession(sessions);
  const shares = sessions.map((digest) => (digest === main ? 4 : digest === sessions[0] ? 2 : 1));
  let room = maxChars - PREFACE.length - (line?.length ?? 0) - 2 * (sessions.length + 1);
  const pages = new Map<Digest, string>();
  // The main session comes last, and so gets what the others leave.
  for (const digest of [...sessions.filter((other) => other !== main), ...present(main)]) {
    const share = (shares[sessions.indexOf(digest)] ?? 0) / shares.reduce((sum, each) => sum + each, 0);
    const page = renderSession(digest, digest === main ? room : Math.floor(share * (maxChars - PREFACE.length)));
    pages.set(digest, page);
    room -= page.length;
  }
  return present(PREFACE, ...sessions.map((digest) => pages.get(digest)), line).join("\n\n");
}

/** A later session that only looked around does not hide the one that did the work. */
function mainSession(sessions: readonly Digest[]): Digest | undefined {
  return sessions.find((digest) => substanceOf(digest) === "changed") ?? sessions[0];
}

function renderSession(digest: Digest, maxChars: number): string {
  const head = lines(
    `# Session ${digest.id.slice(0, 8)}, about "${digest.title}"`,
    describeSession({ ...digest, cwd: undefined }),
  );
  return tell(digest, { head, parts: standingParts(digest), more: "" }, maxChars);
}

export function recoveryNotice({ sessions }: Recovery): string | undefined {
  const main = mainSession(sessions);
  return (
    main &&
    `Recovered "${oneLine(main.title, 50)}" (${ago(main.endedAt)}). Say "continue" to go on; /takeover saves it.`
  );
}
