// Turning to a piece of work or a session, and giving one up.

import { shortId } from "#core/digest/digest.ts";
import { parseChange } from "#core/document/change.ts";
import { readDocument, withDocumentLock } from "#core/document/file.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import { loadSettings } from "#core/project/settings.ts";
import { describeClient } from "#core/session/clients.ts";
import { updateSessionRecord } from "#core/session/records.ts";
import { resolveSession } from "#core/session/resolve.ts";
import { shellWord } from "#core/shell/word.ts";
import { lines, present } from "#core/text/text.ts";
import { closeJob, hold, inheritClaim } from "#core/work/hands.ts";
import { isAt } from "#core/work/place.ts";
import { describePlace, summariseWork } from "#core/work/report.ts";
import { keepEdits, requireOpen } from "#core/work/saving.ts";
import { surveyWork } from "#core/work/survey.ts";
import { isInOtherHands, isWritten, titleOf, type Work } from "#core/work/work.ts";
import { gatherRecovery, mainSession } from "#features/sessions/recovery.ts";
import { gatherBrief } from "./brief/brief.ts";
import { renderGreeting } from "./brief/greeting-report.ts";
import { recordGeneration } from "./record-generation.ts";
import { renderRecovered, summarise } from "./save-report.ts";
import { recoverSession, type TakeoverOptions } from "./takeover.ts";

/** The answer for a person or an agent, and for a script. */
export interface Outcome {
  text: string;
  json: object;
}

/** `name` is the id of a piece of work, or names a session. By default it is what "continue" would mean. */
export async function takeover(
  caller: Caller,
  name: string | undefined,
  contributors: Contributors,
  options: TakeoverOptions = {},
): Promise<Outcome> {
  const { project, session } = caller;
  const survey = await surveyWork(caller, readDocument(project));
  const { works, here, client, shown } = survey;
  const work = name ? works.find(name) : undefined;
  const isHere = !work?.place || isAt(work, here) || work.isCarried;
  const recovery =
    name && !work ? undefined : await gatherRecovery(project, work ? [work] : present(survey.lead, survey.beside));
  const main = mainSession(recovery?.sessions ?? [])?.id;
  if (work) {
    if (client && isInOtherHands(work)) throw inOtherHands(work);
    const { job } = work;
    if (job && job.status !== "open") works.atFlush((board) => board.write(job.id, { status: "open" }));
    if (client && job) works.atFlush((board) => board.claimOn(job.id) ?? inheritClaim(board, caller, job, client));
    else if (client) hold(works, work, { owner: client, root: project.root, session });
    works.touch(
      Object.assign(work, {
        status: "open",
        wantedAt: here,
        isForeign: undefined,
        isScript: undefined,
        slight: undefined,
      }),
    );
    await works.flush(work);
    if (session) updateSessionRecord(project, session, { work: work.id, branch: here.branch });
  }
  if (!work || (main && isHere && !isWritten(work))) {
    const recovered = await recoverSession(caller, main ?? name, contributors, { ...options, work: work?.id });
    const { merged, digest, live, changedSince } = recovered;
    return { text: renderRecovered(recovered), json: { ...summarise(merged), session: digest.id, live, changedSince } };
  }

  // On another branch, a changed document would stand in the way of `git switch`.
  const { summary = work.saved?.generation.summary || work.title, ...said } = options.change
    ? parseChange(options.change)
    : {};
  const source = { settings: loadSettings(project).settings, isSwitch: true };
  const merged =
    Object.keys(said).length > 0 || (isHere && work.saved && shown !== work)
      ? await withDocumentLock(project, () =>
          recordGeneration(caller, { ...said, summary, work: work.id }, source, contributors),
        )
      : undefined;
  const brief = await gatherBrief(caller, contributors);
  const { branch = "", tree } = work.place ?? {};
  const way =
    tree !== here.tree ? `Open a session ${describePlace(work, here)}` : `Run \`git switch ${shellWord(branch)}\``;
  const head = lines(
    `The current work is now ${work.id}, "${titleOf(work)}". Nothing was committed.`,
    !isHere && `Its files are not here. ${way} before you go on with it.`,
  );
  return {
    text: present(
      head,
      session ? renderGreeting({ brief, recovery }) : 'Next: start a session, and say "continue".',
    ).join("\n\n"),
    json: { ...(merged && summarise(merged)), work: summariseWork(work, work) },
  };
}

function inOtherHands(work: Work): HandoverError {
  return new HandoverError(
    `"${titleOf(work)}" is in the hands of ${describeClient(work.holder?.pid ?? 0)}. Nothing was changed.`,
  );
}

/** Dismisses a piece of work, or one session of it. It changes only Handover's records. */
export async function drop(caller: Caller, name: string | undefined): Promise<Outcome> {
  const survey = await surveyWork(caller, readDocument(caller.project));
  const { works, client } = survey;
  const session = name && !works.find(name) ? (await resolveSession(caller, name)).id : undefined;
  const isOf = ({ unsaved }: Work) => unsaved.some(({ id }) => id === session);
  const work = session
    ? works.open.findLast(isOf)
    : name
      ? requireOpen(works, name)
      : caller.session
        ? survey.current
        : survey.lead;
  if (!work)
    throw new HandoverError(
      session
        ? `Session ${shortId(session)} left no open work that is not saved. \`handover status\` lists what is open.`
        : "No work is open here. `handover status` lists that of other branches.",
    );
  if (client && isInOtherHands(work)) throw inOtherHands(work);

  const { job } = work;
  const isWhole = !session || (!isWritten(work) && work.unsaved.length === 1);
  keepEdits(works, work);
  if (isWhole) Object.assign(work, { status: "dropped", ending: undefined });
  else work.unsaved = work.unsaved.filter(({ id }) => id !== session);
  if (isWhole && job) works.atFlush((board) => closeJob(board, caller, job, "dropped"));
  await works.flush(work);
  const undo = `handover takeover ${isWhole ? work.id : shortId(session ?? "")}`;
  return {
    text: `Dropped ${isWhole ? "" : `session ${shortId(session ?? "")} of `}"${titleOf(work)}". No file or commit was touched. To undo it: \`${undo}\`.`,
    json: { work: summariseWork(work), session, undo },
  };
}
