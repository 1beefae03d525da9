import { gatherBrief } from "../operations/brief.ts";
import { gatherRecap } from "../operations/safety/after-compaction.ts";
import { previousUnfinished } from "../operations/safety/unfinished.ts";
import { startSession } from "../operations/start-session.ts";
import { HandoverError } from "../platform/errors.ts";
import { orLog } from "../platform/log.ts";
import { lines, oneLine } from "../platform/text.ts";
import { briefNotice, MAX_BRIEF_CHARS, renderBrief } from "../reports/brief.ts";
import { renderRecap, renderUnfinished, unfinishedNotice } from "../reports/recap.ts";
import { type Check, combine } from "./protocol.ts";

const noteStart: Check = async ({ caller, source }) => void (await startSession(caller, source));

const greet: Check = async ({ caller, settings, source = "startup" }) => {
  if (source !== "startup" && source !== "clear") return undefined; // A resumed session has its brief already.
  const [brief, unfinished] = await Promise.all([
    gatherBrief(caller.project).catch(ownError),
    settings.offerTakeover && orLog("looking for an unfinished session", () => previousUnfinished(caller)),
  ]);
  const offer = unfinished
    ? { context: renderUnfinished(unfinished), notice: unfinishedNotice(unfinished) }
    : undefined;
  if (brief instanceof HandoverError) return combine([{ notice: `Handover not loaded. ${brief.message}` }, offer]);
  const room = MAX_BRIEF_CHARS - (offer ? offer.context.length + 2 : 0);
  return combine([brief && { context: renderBrief(brief, room), notice: briefNotice(brief) }, offer]);
};

function ownError(error: unknown): HandoverError {
  if (error instanceof HandoverError) return error;
  throw error;
}

const recap: Check = async ({ caller, settings, source }) =>
  source === "compact" && settings.afterCompaction ? { context: renderRecap(await gatherRecap(caller)) } : undefined;

const reportSettings: Check = ({ problems, source }) => {
  if (source !== "startup") return undefined;
  return {
    notice: lines(...problems.slice(0, 3).map(({ message }) => `Handover setting ignored: ${oneLine(message, 300)}`)),
  };
};

export const AT_START: readonly Check[] = [noteStart, greet, recap, reportSettings];
