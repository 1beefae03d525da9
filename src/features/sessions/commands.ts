import { type Command, Option } from "commander";
import { DEFAULT_DIGEST_CHARS, DIGEST_PARTS, type DigestRequest, renderDigest } from "#core/digest/text.ts";
import { command, SESSION_ARGUMENT, wholeNumber } from "#core/entries/command.ts";
import { answer, caller, here, type JsonOption, withProgress } from "#core/entries/terminal.ts";
import { gitStatusOf } from "#core/git/status.ts";
import { listSessions } from "#core/session/list.ts";
import { digestOf } from "#core/session/read.ts";
import { defaultSession, resolveSession } from "#core/session/resolve.ts";
import { findInSession } from "./find.ts";
import { renderMentions } from "./mentions-report.ts";
import { renderSessions } from "./sessions-report.ts";

export function addSessionCommands(program: Command): void {
  program.commandsGroup("Sessions:");
  command(program, "sessions", "list this project's sessions, newest first")
    .option("--limit <n>", "list at most this many (default: 20, or all with --json)", wholeNumber)
    .action(async (options: JsonOption & { limit?: number }) => {
      const sessions = await listSessions(await caller(), options.limit ?? (options.json ? undefined : 20));
      const suggested = options.json ? undefined : await defaultSession(here(), sessions);
      answer(options, sessions, () =>
        renderSessions(
          sessions,
          (id, handedOver) =>
            `\`handover digest ${id}\` shows one${handedOver ? "" : ", and `handover takeover` recovers it"}.`,
          suggested,
        ),
      );
    });

  command(program, "digest", "print what a session did")
    .argument("<session>", SESSION_ARGUMENT)
    .option("--max-chars <n>", "the size of the text; JSON is never cut", wholeNumber, DEFAULT_DIGEST_CHARS)
    .addOption(new Option("--part <part>", "print only this part").choices(DIGEST_PARTS))
    .addOption(new Option("--find <text>", "print the passages that mention this text").conflicts("part"))
    .action(async (session: string, options: JsonOption & DigestRequest & { maxChars: number; find?: string }) => {
      // One character of the budget goes to the closing line feed.
      const maxChars = options.maxChars - 1;
      const { find } = options;
      if (find !== undefined) {
        const passages = await findInSession(await caller(), session, find);
        return answer(options, { passages }, () => renderMentions(passages, find, maxChars));
      }
      const found = await resolveSession(await caller(), session);
      const digest = await withProgress((progress) => digestOf(here(), found, { status: gitStatusOf, progress }));
      answer(options, digest, () => renderDigest(digest, { ...options, maxChars }));
    });
}
