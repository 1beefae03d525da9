import { type Command, Option } from "commander";
import { digestSession } from "../operations/digest.ts";
import { listSessions } from "../operations/sessions.ts";
import { takeover } from "../operations/takeover.ts";
import { renderRecovered, summarise } from "../reports/saved.ts";
import { renderSessions } from "../reports/sessions.ts";
import { DEFAULT_DIGEST_CHARS, DIGEST_PARTS, type DigestRequest, renderDigest } from "../transcript/digest-text.ts";
import { answer, caller, type JsonOption, withProgress } from "./io.ts";
import { JSON_OPTION, SESSION_ARGUMENT, wholeNumber } from "./options.ts";

export function addSessionCommands(program: Command): void {
  program
    .command("sessions")
    .description("list this project's sessions, newest first")
    .option("--limit <n>", "list at most this many (default: 20, or all with --json)", wholeNumber)
    .option(...JSON_OPTION)
    .action(async (options: JsonOption & { limit?: number }) => {
      const sessions = await listSessions(caller(), options.limit ?? (options.json ? undefined : 20));
      answer(options, sessions, () =>
        renderSessions(
          sessions,
          (id, handedOver) =>
            `\`handover digest ${id}\` shows one${handedOver ? "" : ", and `handover takeover` recovers it"}.`,
        ),
      );
    });

  program
    .command("digest")
    .description("print what a session did")
    .argument("<session>", SESSION_ARGUMENT)
    .option("--max-chars <n>", "the size of the text; JSON is never cut", wholeNumber, DEFAULT_DIGEST_CHARS)
    .addOption(new Option("--part <part>", "print only this part").choices(DIGEST_PARTS))
    .option(...JSON_OPTION)
    .action(async (session: string, options: JsonOption & DigestRequest & { maxChars: number }) => {
      const digest = await withProgress((progress) => digestSession(caller(), session, progress));
      // One character of the budget goes to the closing line feed.
      answer(options, digest, () => renderDigest(digest, { ...options, maxChars: options.maxChars - 1 }));
    });

  program
    .command("takeover")
    .description("merge a session's facts into the document, with no model and no commit")
    .argument("[session]", `${SESSION_ARGUMENT} (default: the newest)`)
    .option(...JSON_OPTION)
    .action(async (session: string | undefined, options: JsonOption) => {
      const recovered = await withProgress((progress) => takeover(caller(), session, { progress }));
      const { merged, digest, live, changedSince } = recovered;
      answer(options, { ...summarise(merged), session: digest.id, live, changedSince }, () =>
        renderRecovered(recovered),
      );
    });
}
