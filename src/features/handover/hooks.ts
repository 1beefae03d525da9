import { readView } from "#core/document/file.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import type { Check, HookAnswer, HookInput, Hooks } from "#core/entries/hook.ts";
import { usersOwn } from "#core/entries/users-own.ts";
import { orLog } from "#core/platform/log.ts";
import { lines, oneLine } from "#core/text/text.ts";
import { renderInstructions } from "./brief/brief-report.ts";
import { gatherGreeting, gatherNews, gatherWorkElsewhere } from "./brief/greeting.ts";
import { greetingNotice, renderGreeting, renderNews } from "./brief/greeting-report.ts";
import { gatherRecap, noteReplaced, renderRecap } from "./brief/recap.ts";
import { takeBriefedMark } from "./elsewhere/briefed.ts";
import { tellOfLimit } from "./elsewhere/limit.ts";

async function tellAtStart(
  { caller, settings, host, source = "startup" }: HookInput,
  contributors: Contributors,
): Promise<HookAnswer | undefined> {
  if (source === "startup" || source === "clear") {
    const isBriefed =
      source === "startup" && (await orLog("reading a mark", () => takeBriefedMark(caller.project, host)));
    // Gathering it also begins the session, so a briefed one is spared only the recovery.
    const greeting = await gatherGreeting(caller, contributors, { recovers: settings.offerTakeover && !isBriefed });
    return isBriefed ? undefined : { context: renderGreeting(greeting), notice: greetingNotice(greeting) };
  }
  if (source === "compact" && !noteReplaced(caller, false) && settings.afterCompaction)
    return { context: renderRecap(await gatherRecap(caller, contributors)) };
  if (source !== "resume" && source !== "fork") return undefined;
  const { missed = [], brief } = (await gatherNews(caller, contributors)) ?? {};
  const recovery = settings.offerTakeover ? await gatherWorkElsewhere(caller, host) : undefined;
  return { context: renderNews(missed, brief, recovery), notice: greetingNotice({ brief, recovery }) };
}

const reportSettings: Check = ({ problems, source }) => {
  if (source !== "startup") return undefined;
  return {
    notice: lines(...problems.slice(0, 3).map(({ message }) => `Handover setting ignored: ${oneLine(message, 300)}`)),
  };
};

/** What a session is told at its start does not reach its subagents. */
const instructSubagent: Check = ({ caller }) => {
  const view = readView(caller.project);
  return view?.instructions.length ? { context: renderInstructions(view) } : undefined;
};

export const handoverHooks = (contributors: Contributors): Hooks => ({
  SessionStart: [(input) => tellAtStart(input, contributors), reportSettings],
  SubagentStart: [instructSubagent],
  PreToolUse: [usersOwn({ drop: "dismiss a piece of work" })],
});

/** Claude Code shows nothing that a hook says at a limit, so there the mod tells. */
export const AT_LIMIT: Hooks = { Stop: [tellOfLimit] };
