import { join } from "node:path";
import type { Digest } from "#core/digest/digest.ts";
import type { Change } from "#core/document/change.ts";
import { noteKnowledge } from "#core/document/clone-knowledge.ts";
import type { Entry } from "#core/document/entries.ts";
import { viewWith, writeDocument } from "#core/document/file.ts";
import type { Measured } from "#core/document/merge-state.ts";
import { readNextSteps } from "#core/document/next-steps.ts";
import { claimRules } from "#core/document/rule-origins.ts";
import { type Document, renderDocument } from "#core/document/tree.ts";
import { readWorkState } from "#core/document/view.ts";
import { clearTraces } from "#core/document/work-state.ts";
import { type Amended, type Contributors, gather, type IsOthers } from "#core/entries/contributor.ts";
import { statIfExists } from "#core/files/read.ts";
import { Moved, requireBranch } from "#core/git/branch.ts";
import { currentBranch } from "#core/git/head.ts";
import { gitStatusOf } from "#core/git/status.ts";
import type { Happening } from "#core/ledger/event.ts";
import { record } from "#core/ledger/history.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { rememberRoots } from "#core/project/known-roots.ts";
import { DOCUMENT_PATH, type Project } from "#core/project/project.ts";
import type { Settings } from "#core/project/settings-schema.ts";
import { readSessionRecord, untold, updateSessionRecord } from "#core/session/records.ts";
import { count, listSome, present } from "#core/text/text.ts";
import { savedIn } from "#core/work/from-document.ts";
import { noteSaved, putAside, type Saving, workOfSave } from "#core/work/saving.ts";
import { surveyWork } from "#core/work/survey.ts";
import { isOthersTo, type Work } from "#core/work/work.ts";
import { hasReadOnlyGit } from "./commit/keep-work.ts";
import { withoutBystanders } from "./commit/select-work.ts";
import { keepCopy, readBase, readCopy } from "./hand-edits.ts";
import { keepOutOfGit } from "./local-document.ts";
import { measure } from "./measure.ts";
import { type Merged, mergeChange } from "./merge/merge.ts";
import { redactDocument } from "./merge/secrets.ts";
import { knowledgeFor } from "./standing.ts";

export interface Source extends Pick<Saving, "ends" | "isSwitch"> {
  settings: Settings;
  session?: string;
  digest?: Digest;
  transcript?: string;
  recovered?: Measured["recovered"];
  /** Files that are another session's work. */
  others?: readonly string[];
  /** The branch on which the command began. */
  branch?: string;
}

export interface Recorded extends Merged, Required<Amended> {
  warnings: string[];
  /** The work that was saved. */
  work: Work;
  isOthers: IsOthers;
  /** A local document, as this working tree last shared it with the others. */
  localBefore?: string;
}

const STATE_KEYS = ["goal", "scope", "workingOn", "plan", "failingTests", "failing", "nextSteps", "tasks"];
/** Spread over a change or over what was measured, it leaves the state as it is. */
const UNSAID: object = Object.fromEntries(STATE_KEYS.map((key) => [key, undefined]));

/** What a handover and a takeover share: measure, merge, write. The caller holds the document's lock. */
export async function recordGeneration(
  caller: Caller,
  said: Change,
  source: Source,
  contributors: Contributors,
  /** What code adds, once it is known which work is saved. */
  fill: (work: Work, document?: Document) => Partial<Change> = () => ({}),
): Promise<Recorded> {
  const { project } = caller;
  const {
    settings,
    session,
    digest,
    transcript,
    recovered,
    others,
    ends,
    isSwitch,
    branch = currentBranch(project),
  } = source;
  const read = documentStamp(project);
  if (settings.document === "local") await keepOutOfGit(project);
  const [status, base] = await Promise.all([gitStatusOf(project), readBase(project, said)]);
  const survey = await surveyWork(caller, base.document);
  requireAsRead(project, branch, read);
  const given = { ...said, tasks: said.tasks ?? digest?.openTasks };
  const saving = { given, session, digest, isRecovery: Boolean(recovered), ends, isSwitch };
  const target = workOfSave(caller, survey, saving, base.document);
  const { work, keepsState } = target;
  const { document, retired: gone } = await knowledgeFor(project, base.document, contributors);
  const change = { ...fill(work, document), ...said, ...(keepsState && UNSAID) };

  const isOthers = isOthersTo(work, survey.works.open);
  const patches = recovered || !project.git ? transcript : undefined;
  const scope = { document, session, digest, change, patches, isOthers };
  const { suppressions, review, problem } = await gather(
    contributors.map((each) => each.toSave?.(project, scope, settings)),
  );
  const dirty = await withoutBystanders(project, status, settings, change.include, others);
  const facts = {
    ...measure(project, { ...scope, status: dirty, review, failing: work.state.failingTests }),
    recovered,
  };
  const measured = ends || keepsState ? { ...facts, ...UNSAID } : facts;
  const state = keepsState && document ? readWorkState(document) : work.state;
  const occasion = { now: new Date(), session, head: status?.head?.slice(0, 12), measured, suppressions, ends, gone };
  const merged = mergeChange(document, change, { ...occasion, work: { ...work, state } });
  if (ends) clearTraces(merged.document);

  const vouchedFor = new Set([...merged.added, ...merged.confirmed].map(({ id }) => id));
  const amended = await gather(contributors.map((each) => each.amend?.(project, merged.document, vouchedFor)));
  const secrets = redactDocument(merged.document);
  requireAsRead(project, branch, read);
  const aside = !hasReadOnlyGit(project) && (await putAside(caller, survey, target));
  requireAsRead(project, branch, read);
  writeDocument(project, merged.document);
  const notice = await orLog("noting whose work was saved", () => {
    claimRules(project, change.instructions?.map(({ text }) => text) ?? [], recovered);
    // Before the commit, a rule that was typed by hand is still plainly the user's.
    const view = viewWith(project, merged.document);
    const retired = merged.retired.map(({ entry }) => entry);
    if (project.git && settings.document === "shared")
      survey.works.atFlush(() => noteKnowledge(project, merged.document, view, merged.added, retired));
    return noteSaved(caller, survey, target, saving, savedIn(merged.document));
  });

  const copied =
    settings.document === "local" ? (readCopy(project) ?? (document && renderDocument(document)) ?? "") : undefined;
  await orLog("noting what was written", () => keepCopy(project, renderDocument(merged.document)));
  await orLog("recording the handover", async () => {
    // A session that hands over twice has finished its early tasks once.
    const finished = untold({ project, session }, merged.tasks.finished, ({ subject }) => `finished ${subject}`);
    await record(project, ...eventsOf({ ...merged, tasks: { ...merged.tasks, finished } }, change, digest));
    rememberRoots(project);
    if (session) updateSessionRecord(project, session, { handedOverAt: merged.generation.at });
    const { sessions = [], at } = digest?.continues?.isJoined ? digest.continues : {};
    for (const source of sessions)
      if (!readSessionRecord(project, source).handedOverAt) updateSessionRecord(project, source, { handedOverAt: at });
  });
  return {
    ...merged,
    work,
    isOthers,
    localBefore: copied,
    faults: amended.faults ?? [],
    stale: amended.stale ?? [],
    warnings: present(
      problem,
      aside,
      notice,
      ...base.warnings,
      describeSecrets(secrets),
      describeKeptSteps(merged, change),
    ),
  };
}

function documentStamp({ root }: Project): string {
  const { ino, mtimeMs, size } = statIfExists(join(root, DOCUMENT_PATH)) ?? {};
  return [ino, mtimeMs, size].join();
}

/** A switch or a reset may have put another document in the place of the one that was merged. */
function requireAsRead(project: Project, branch: string | undefined, read: string): void {
  requireBranch(project, branch, NOT_SAVED);
  if (documentStamp(project) !== read) throw new Moved(`${DOCUMENT_PATH} has changed meanwhile. ${NOT_SAVED}`);
}

const NOT_SAVED = "Nothing was saved; try again.";

function describeSecrets(lines: readonly number[]): string | false {
  return (
    lines.length > 0 &&
    `Redacted ${count(lines.length, "secret")} in ${DOCUMENT_PATH} (line ${listSome(lines.map(String), 8)}). Change any that was committed or shared before.`
  );
}

function describeKeptSteps({ document }: Merged, { nextSteps }: Change): string | false {
  const kept = nextSteps ? readNextSteps(document).length - present(...nextSteps).length : 0;
  return kept > 0 && `Kept ${count(kept, "next step")} typed by hand. Such a step stays until its line is deleted.`;
}

function eventsOf(
  { generation, added, confirmed, retired, tasks }: Merged,
  { nextSteps }: Change,
  digest?: Digest,
): Happening[] {
  const { number, summary, session, takeover } = generation;
  const about = ({ id, kind, text, location, meta }: Entry) => ({
    session,
    id,
    kind,
    text,
    files: present(location, ...(meta.cite ?? [])),
  });
  return [
    { type: "generation", session, number, text: summary, takeover, nextSteps, models: digest?.models },
    ...added.map((entry): Happening => ({ type: "added", ...about(entry) })),
    ...confirmed.map((entry): Happening => ({ type: "confirmed", ...about(entry) })),
    ...retired.map(({ entry, reason }): Happening => ({ type: "retired", ...about(entry), reason })),
    ...tasks.finished.map(({ subject }): Happening => ({ type: "finished", session, text: subject })),
  ];
}
