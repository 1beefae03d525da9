import type { Digest } from "#core/digest/digest.ts";
import type { Change } from "#core/document/change.ts";
import type { Entry } from "#core/document/entries.ts";
import { viewWith, writeDocument } from "#core/document/file.ts";
import type { Measured } from "#core/document/merge-state.ts";
import { readNextSteps } from "#core/document/next-steps.ts";
import { claimRules } from "#core/document/rule-origins.ts";
import { renderDocument } from "#core/document/tree.ts";
import { viewDocument } from "#core/document/view.ts";
import type { WorkState } from "#core/document/work-state.ts";
import { clearTraces, stateOf } from "#core/document/work-state.ts";
import { type Amended, type Contributors, gather } from "#core/entries/contributor.ts";
import { gitStatusOf } from "#core/git/status.ts";
import type { Happening } from "#core/ledger/event.ts";
import { record } from "#core/ledger/history.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { rememberRoots } from "#core/project/known-roots.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import type { Settings } from "#core/project/settings-schema.ts";
import { readSessionRecord, untold, updateSessionRecord } from "#core/session/records.ts";
import { count, listSome, present } from "#core/text/text.ts";
import { withoutBystanders } from "./commit/select-work.ts";
import { keepCopy, readBase, readCopy } from "./hand-edits.ts";
import { keepOutOfGit } from "./local-document.ts";
import { measure } from "./measure.ts";
import { type Merged, mergeChange } from "./merge/merge.ts";
import { redactDocument } from "./merge/secrets.ts";

export interface Source {
  settings: Settings;
  session?: string;
  digest?: Digest;
  transcript?: string;
  recovered?: Measured["recovered"];
  /** Files that are another session's work. */
  others?: readonly string[];
  /** The work is finished, so the document keeps no state of it. */
  ends?: boolean;
}

export interface Recorded extends Merged, Required<Amended> {
  warnings: string[];
  /** A local document, as this working tree last shared it with the others. */
  localBefore?: string;
}

const STATE_KEYS = ["goal", "scope", "workingOn", "plan", "failingTests", "failing", "nextSteps", "tasks"];
/** Spread over a change or over what was measured, it leaves the state as it is. */
const UNSAID: object = Object.fromEntries(STATE_KEYS.map((key) => [key, undefined]));

/** What a handover and a takeover share: measure, merge, write. The caller holds the document's lock. */
export async function recordGeneration(
  caller: Caller,
  change: Change,
  { settings, session, digest, transcript, recovered, others, ends }: Source,
  contributors: Contributors,
): Promise<Recorded> {
  const { project } = caller;
  if (settings.document === "local") await keepOutOfGit(project);
  const [status, { document, warnings }] = await Promise.all([gitStatusOf(project), readBase(project, change)]);
  const scope = { document, session, digest, change, patches: recovered || !project.git ? transcript : undefined };
  const { suppressions, review, problem } = await gather(
    contributors.map((each) => each.toSave?.(project, scope, settings)),
  );
  const work = await withoutBystanders(project, status, settings, change.include, others);
  const saving = {
    given: { ...change, tasks: change.tasks ?? digest?.openTasks },
    recovered: recovered && session,
    ends,
  };
  const { state, keepsState, notice, afterMerge } = await gather(
    contributors.map((each) => each.beforeMerge?.(caller, document, saving)),
  );
  const facts = { ...measure(project, { ...scope, status: work, review, failing: state?.failingTests }), recovered };
  const measured = ends || keepsState ? { ...facts, ...UNSAID } : facts;
  const head = status?.head?.slice(0, 12);
  const occasion = { now: new Date(), session, head, measured, suppressions, startsBlank: ends || state !== undefined };
  const given = keepsState ? { ...change, ...UNSAID } : state && !ends ? onTopOf(state, change, measured) : change;
  const merged = mergeChange(document, given, occasion);

  if (ends) clearTraces(merged.document);

  const vouchedFor = new Set([...merged.added, ...merged.confirmed].map(({ id }) => id));
  const amended = await gather(contributors.map((each) => each.amend?.(project, merged.document, vouchedFor)));
  const secrets = redactDocument(merged.document);
  writeDocument(project, merged.document);
  await orLog("noting whose work was saved", () =>
    afterMerge?.(stateOf(viewDocument(merged.document)), merged.generation),
  );

  const copied =
    settings.document === "local" ? (readCopy(project) ?? (document && renderDocument(document)) ?? "") : undefined;
  await orLog("noting what was written", () => {
    claimRules(project, change.instructions?.map(({ text }) => text) ?? []);
    // Before the commit, a rule that was typed by hand is still plainly the user's.
    viewWith(project, merged.document);
    keepCopy(project, renderDocument(merged.document));
  });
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
    localBefore: copied,
    faults: amended.faults ?? [],
    stale: amended.stale ?? [],
    warnings: present(problem, notice, ...warnings, describeSecrets(secrets), describeKeptSteps(merged, given)),
  };
}

/** A field that the change leaves out keeps its value, which here comes from elsewhere than the document. */
function onTopOf(state: WorkState, change: Change, measured: Measured): Change {
  const inherits = !change.tasks?.length && !measured.tasks?.length;
  return {
    ...change,
    goal: change.goal ?? state.goal,
    scope: change.scope ?? state.scope,
    workingOn: change.workingOn ?? state.workingOn,
    plan: change.plan ?? measured.plan ?? state.plan,
    failingTests: change.failingTests ?? [...(measured.failing ?? state.failingTests)],
    nextSteps: change.nextSteps ?? state.nextSteps,
    tasks: inherits ? state.tasks : change.tasks,
  };
}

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
