import { type Digest, shortId } from "#core/digest/digest.ts";
import { describeEnding } from "#core/digest/ending.ts";
import { condense } from "#core/digest/story.ts";
import { requestsIn } from "#core/digest/substance.ts";
import { keyOfItem } from "#core/document/authorship.ts";
import { type Change, parseChange } from "#core/document/change.ts";
import { readField } from "#core/document/fields.ts";
import { withDocumentLock } from "#core/document/file.ts";
import { withPathsFromRoot } from "#core/document/given-paths.ts";
import { toInline } from "#core/document/inline.ts";
import type { Measured } from "#core/document/merge-state.ts";
import type { WorkState } from "#core/document/view.ts";
import { NO_WORK } from "#core/document/work-state.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { gitStatusOf } from "#core/git/status.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { gist } from "#core/prose/gist.ts";
import { isBare } from "#core/prose/replies.ts";
import { filesChangedSince } from "#core/session/changed-since.ts";
import { liveSessions } from "#core/session/clients.ts";
import { Membership } from "#core/session/membership.ts";
import { digestOf, type Progress } from "#core/session/read.ts";
import { resolveSession } from "#core/session/resolve.ts";
import { filesOf } from "#core/session/shell-changes.ts";
import { fold, lines, listSome, oneLine, present, printable } from "#core/text/text.ts";
import { shareKnowledge } from "./local-document.ts";
import { type Recorded, recordGeneration } from "./record-generation.ts";

export interface Recovered {
  merged: Recorded;
  digest: Digest;
  live: boolean;
  /** The session ran in another project. */
  isForeign: boolean;
  changedSince: string[];
}

export interface TakeoverOptions {
  /** The agent's judgment. Without it, only facts are recorded. */
  change?: unknown;
  /** The id of the work that it is to be saved as. */
  work?: string;
  progress?: Progress;
}

/** The document is committed, so it stays short. */
const MAX_WORDS = 10;
const MAX_CLAIM_CHARS = 900;

/** Merges an earlier session into the document. It never commits. */
export async function recoverSession(
  caller: Caller,
  name: string | undefined,
  contributors: Contributors,
  options: TakeoverOptions = {},
): Promise<Recovered> {
  const { project } = caller;
  const given = options.change === undefined ? undefined : withPathsFromRoot(caller, parseChange(options.change));
  const found = await resolveSession(caller, name);
  const digest = await digestOf(project, found, { status: gitStatusOf, progress: options.progress });
  const changedSince = await filesChangedSince(project, digest);

  const isForeign = Boolean(digest.cwd) && !(await new Membership(project).includes(digest));

  const source = {
    settings: loadSettings(project).settings,
    session: digest.id,
    digest,
    transcript: found.checkpoint ? undefined : found.path,
    recovered: recoveredFacts(project, digest, isForeign),
  };
  const summary = given?.summary ?? factualChange(digest, NO_WORK).summary;
  const merged = await withDocumentLock(project, () =>
    recordGeneration(
      caller,
      { summary, work: options.work, ...given },
      source,
      contributors,
      ({ state, saved }, document) => {
        const own = state.nextSteps.filter((step) => saved?.written.includes(keyOfItem(toInline(step))) ?? true);
        return factualChange(digest, { ...state, nextSteps: own }, document && readField(document, "verify"));
      },
    ),
  );
  merged.warnings.push(...(await shareKnowledge(project, merged)));
  return { merged, digest, changedSince, isForeign, live: liveSessions().has(digest.id) };
}

/** What can be said with no model. It fills in the goal only where there is none. */
function factualChange(digest: Digest, state: WorkState, verify?: string): Change {
  const requests = requestsIn(digest).map(({ text }) => text);
  const telling = requests.filter((text) => !isBare(text));
  // A session's name, "continue" and "b" say nothing about the work.
  const subject = telling[0] ?? digest.plan ?? (state.workingOn ? undefined : requests[0]);
  const active = digest.openTasks.find(({ status }) => status === "in_progress");
  return parseChange({
    summary: (subject && gist(subject, 100)) || digest.title || describeEnding(digest.ending),
    workingOn: active?.subject ?? (subject && gist(subject, 200)),
    goal: state.goal ? undefined : subject && gist(subject, 400),
    verify: verify ? undefined : digest.steps.checks.findLast(({ action }) => action.length <= 120)?.action,
    nextSteps: nextSteps(digest, state.nextSteps),
  });
}

/** What the session was about to do goes before the steps that it inherited, which only a reader can tick off. */
function nextSteps(digest: Digest, inherited: readonly string[]): string[] | undefined {
  const request = digest.ending.kind === "unanswered" && requestsIn(digest).at(-1);
  const isOpen = request && !digest.story.some(({ at = "" }) => at > (request.at ?? ""));
  const next = digest.steps.next ?? (isOpen ? `Answer the user: ${gist(request.text, 300)}` : undefined);
  return next ? [`${next} ${RECOVERED}`, ...inherited.filter((step) => !step.endsWith(RECOVERED))] : undefined;
}

const RECOVERED = "(recovered)";

function recoveredFacts(project: Project, digest: Digest, isForeign: boolean): Measured["recovered"] {
  const id = shortId(digest.id);
  const said = digest.userWords
    .filter(({ rewound }) => !rewound)
    .map(({ text, question }) => printable(present(gist(text, 300), question && oneLine(question, 200)).join(" ← ")));
  const claims = condense(digest.story, MAX_CLAIM_CHARS).map(({ text }) => text);
  const commits = digest.git.actions.flatMap(({ kind, hash }) => (kind === "commit" && hash) || []);
  const description = lines(
    `${id}, ${describeEnding(digest.ending)}.`,
    commits.length > 0 && `It committed ${listSome(commits.toReversed(), 5)}.`,
    claims.length > 0 && `The agent claimed: "${claims.join(" … ")}"`,
    !isForeign && `\`handover digest ${id}\` has the rest.`,
  );
  return {
    description: fold(printable(description)),
    files: filesOf(project, digest),
    words: said.length > MAX_WORDS ? [...said.slice(0, 1), ...said.slice(1 - MAX_WORDS)] : said,
  };
}
