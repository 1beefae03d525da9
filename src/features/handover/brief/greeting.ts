import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Digest } from "#core/digest/digest.ts";
import { readDocument } from "#core/document/file.ts";
import { type Generation, readGenerations, savedAt } from "#core/document/generations.ts";
import type { Document } from "#core/document/tree.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { readIfExists } from "#core/files/read.ts";
import { statusAtStart, treeAtStart } from "#core/git/status.ts";
import { type AgentName, codexDir, geminiDir, openCodeStore } from "#core/platform/agents.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { DOCUMENT_PATH, findProject, type Project } from "#core/project/project.ts";
import { updateSessionRecord } from "#core/session/records.ts";
import { present } from "#core/text/text.ts";
import { transcriptFile } from "#core/transcript/locate.ts";
import { peek } from "#core/transcript/peek.ts";
import { takeUpClaims } from "#core/work/hands.ts";
import { isWithinReach } from "#core/work/place.ts";
import { type Survey, surveyWork } from "#core/work/survey.ts";
import { isInOtherHands, isWritten } from "#core/work/work.ts";
import { gatherRecovery, type Recovery } from "#features/sessions/recovery.ts";
import type { Brief } from "./brief.ts";
import { briefOrDocument, orTell } from "./without-state.ts";

/** What a session is told as it starts. */
export interface Greeting {
  brief?: Brief;
  /** Why the document could not be read. */
  problem?: string;
  recovery?: Recovery;
  /** The document of the project that this one is a submodule of. */
  parentDocument?: string;
}

export async function gatherGreeting(
  caller: Caller,
  contributors: Contributors,
  { recovers = true, evenRunning = false },
): Promise<Greeting> {
  const { project } = caller;
  const { document, problem } = tryDocument(project);
  const survey = await orTell("reading the work", () => begin(caller, document, { evenRunning }));
  const recovered = recovers ? present(survey?.lead, survey?.beside) : [];
  const unwritten = survey?.works.open.filter((work) => !isWritten(work));
  const [brief, recovery] = await Promise.all([
    problem
      ? undefined
      : briefOrDocument(caller, contributors, {
          document,
          survey,
          recovered: recovers ? recovered : unwritten,
          status: statusAtStart,
        }),
    orLog("recovering earlier sessions", () => gatherRecovery(project, recovered)),
  ]);
  return { brief, problem, recovery, parentDocument: parentDocument(project) };
}

/** Records which work a session begins with. One that is resumed keeps its own. */
async function begin(
  caller: Caller,
  document: Document | undefined,
  { evenRunning = false, isResumed = false },
): Promise<Survey> {
  const { project, session } = caller;
  await orLog("taking up claims", () => takeUpClaims(caller));
  const survey = await surveyWork(caller, document, { status: treeAtStart, evenRunning });
  const { works, here, lead } = survey;
  const current = isResumed ? survey.current : lead;
  await orLog("recording the work", async () => {
    const isApart = works.open.some((work) => isInOtherHands(work) && isWithinReach(work, here));
    if (session && (current || !isResumed))
      updateSessionRecord(project, session, { work: current?.id, branch: here.branch, isApart });
    await works.flush();
  });
  return { ...survey, current };
}

function tryDocument(project: Project): { document?: Document; problem?: string } {
  try {
    return { document: readDocument(project) };
  } catch (error) {
    if (error instanceof HandoverError) return { problem: error.message };
    throw error;
  }
}

function parentDocument({ root, git }: Project): string | undefined {
  const parent = git && findProject(dirname(root));
  if (!parent?.git || parent.root === root || parent.git.commonDir === git?.commonDir) return undefined;
  const path = join(parent.root, DOCUMENT_PATH);
  return readIfExists(join(parent.root, ".gitmodules")) && existsSync(path) ? path : undefined;
}

/** For a resumed or forked session: the handovers of other sessions since it left, and the brief as it now is. */
export async function gatherNews(
  caller: Caller,
  contributors: Contributors,
): Promise<{ missed: Generation[]; brief?: Brief } | undefined> {
  const { project, session, transcript } = caller;
  const document = transcript ? readDocument(project) : undefined;
  const survey = await orTell("reading the work", () => begin(caller, document, { isResumed: true }));
  if (!transcript || !document) return undefined;
  const file = transcriptFile(transcript);
  // A fork's transcript is written after this hook, so all that is known is that it may have missed the last one.
  const leftAt = file && (await peek(file.path, file.bytes)).endedAt;
  const log = readGenerations(document).filter((generation) => generation.session !== session);
  const missed = leftAt ? log.filter((generation) => (savedAt(generation) ?? "") > leftAt) : log.slice(-1);
  return missed.length > 0
    ? { missed, brief: await briefOrDocument(caller, contributors, { document, survey, status: statusAtStart }) }
    : undefined;
}

/** For a resumed session: what was done in other agents since it left, as while it waited at a limit. */
export async function gatherWorkElsewhere(caller: Caller, host: AgentName): Promise<Recovery | undefined> {
  const file = caller.transcript && transcriptFile(caller.transcript);
  if (!file || (host === "claude" && ![codexDir(), geminiDir(), openCodeStore()].some(existsSync))) return undefined;
  const { endedAt: leftAt = "" } = await peek(file.path, file.bytes);
  const { lead, beside } = (await orTell("reading the work", () => surveyWork(caller, undefined))) ?? {};
  const isNews = ({ agent, endedAt = "" }: Digest) => agent !== host && endedAt > leftAt;
  return gatherRecovery(caller.project, present(lead, beside), isNews);
}
