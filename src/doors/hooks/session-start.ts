import type { Check } from "#core/entries/hook.ts";
import { isRepository } from "#core/git/status.ts";
import { listUntracked } from "#core/session/untracked.ts";
import { lines, oneLine } from "#core/text/text.ts";
import { briefNotice } from "#features/handover/brief/brief-report.ts";
import { gatherGreeting, gatherNews } from "#features/handover/brief/greeting.ts";
import { greetingNotice, renderGreeting, renderNews } from "#features/handover/brief/greeting-report.ts";
import { gatherRecap } from "#features/handover/brief/recap.ts";
import { renderRecap } from "#features/handover/brief/recap-report.ts";
import { startSession, statusAtStart } from "#features/sessions/hooks.ts";

const noteStart: Check = async ({ caller, source }) => void (await startSession(caller, source));

const noteUntracked: Check = async ({ caller, settings, source }) => {
  const { project } = caller;
  if (isRepository(project) && settings.git !== "off" && settings.newFiles === "work")
    await listUntracked(caller, project, source, () => statusAtStart(project));
  return undefined;
};

const greet: Check = async ({ caller, settings, source = "startup" }) => {
  if (source !== "startup" && source !== "clear") return undefined;
  const greeting = await gatherGreeting(caller, settings.offerTakeover);
  return { context: renderGreeting(greeting), notice: greetingNotice(greeting) };
};

const catchUp: Check = async ({ caller, source }) => {
  const news = source === "resume" || source === "fork" ? await gatherNews(caller) : undefined;
  return news && { context: renderNews(news.missed, news.brief), notice: news.brief && briefNotice(news.brief) };
};

const recap: Check = async ({ caller, settings, source }) =>
  source === "compact" && settings.afterCompaction ? { context: renderRecap(await gatherRecap(caller)) } : undefined;

const reportSettings: Check = ({ problems, source }) => {
  if (source !== "startup") return undefined;
  return {
    notice: lines(...problems.slice(0, 3).map(({ message }) => `Handover setting ignored: ${oneLine(message, 300)}`)),
  };
};

export const AT_START: readonly Check[] = [noteUntracked, noteStart, greet, catchUp, recap, reportSettings];
