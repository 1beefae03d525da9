import { resolve } from "node:path";
import { Argument, type Command } from "commander";
import { command, wholeNumber } from "#core/entries/command.ts";
import { answer, caller, failIf, here, type JsonOption, withProgress } from "#core/entries/terminal.ts";
import { ledgerOf } from "#core/ledger/history.ts";
import { check } from "./check.ts";
import { recall } from "./recall.ts";
import { renderDrift, renderEvents, renderHits, renderProvenance, renderVerdict } from "./reports.ts";
import { verify } from "./verify-ledger.ts";
import { why } from "./why.ts";

export function addKnowledgeCommands(program: Command): void {
  program.commandsGroup("What the project knows:");

  command(program, "check", "report where the document no longer fits the project; exit 1 if it does not").action(
    async (options: JsonOption) => {
      const problems = await check(here());
      answer(options, { problems }, () => renderDrift(problems));
      failIf(problems.length > 0);
    },
  );

  command(program, "recall", "search entries, past generations, checkpoints and notes")
    .argument("<query...>", "words, an identifier, a path, or the id of a hit")
    .option("--limit <n>", "at most this many hits", wholeNumber, 10)
    .action(async (words: string[], options: JsonOption & { limit: number }) => {
      const hits = await recall(here(), words.join(" "), options.limit);
      answer(options, hits, () => renderHits(hits, words.join(" ")));
    });

  command(program, "why", "show which sessions changed a file, what was asked, and the entries about it")
    .argument("<path>", "a file of the project")
    .action(async (path: string, options: JsonOption) => {
      const provenance = await withProgress(async (progress) => why(await caller(), resolve(path), progress));
      answer(options, provenance, () => renderProvenance(provenance));
    });

  command(program, "log", "print the ledger, or check its chain")
    .addArgument(
      new Argument("[action]", "name the first event that was changed, removed or reordered").choices(["verify"]),
    )
    .option("--limit <n>", "only the latest events (default: 30, or all with --json)", wholeNumber)
    .action(async (action: string | undefined, options: JsonOption & { limit?: number }) => {
      if (action) {
        const verdict = await verify(ledgerOf(here()));
        answer(options, verdict, () => renderVerdict(verdict));
        return failIf(!verdict.ok);
      }
      const events = (await ledgerOf(here()).events()).slice(-(options.limit ?? (options.json ? 0 : 30)));
      answer(options, events, () => renderEvents(events));
    });
}
