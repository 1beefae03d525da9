import type { Command } from "commander";
import { MAX_CHANGE_BYTES } from "../document/change.ts";
import { viewDocument } from "../document/view.ts";
import { gatherBrief } from "../operations/brief.ts";
import { requireDocument, showDocument } from "../operations/document-file.ts";
import { save } from "../operations/save.ts";
import { readStdin } from "../platform/stdin.ts";
import { parseJson } from "../platform/validate.ts";
import { renderBrief } from "../reports/brief.ts";
import { renderSaved, summarise } from "../reports/saved.ts";
import { answer, caller, here, JSON_OPTION, type JsonOption } from "./io.ts";

const EXAMPLE = `echo '{"summary": "added the cache", "nextSteps": ["test expiry"]}' | handover save`;

export function addDocumentCommands(program: Command): void {
  program
    .command("save")
    .description("merge the JSON change on stdin into the document, and make the WIP commit")
    .option("--session <id>", "the session whose tasks and failures to record")
    .option("--no-commit", "write the document and leave git alone")
    .option(...JSON_OPTION)
    .addHelpText("after", `\nExample:\n  ${EXAMPLE}`)
    .action(async (options: JsonOption & { session?: string; commit: boolean }, command: Command) => {
      const text = process.stdin.isTTY ? "" : await readStdin("The change", MAX_CHANGE_BYTES);
      if (!text.trim()) command.error(`save reads a JSON change from stdin, for example:\n  ${EXAMPLE}`);
      const saved = await save(caller(options.session), parseJson(text, "The change"), options);
      answer(options, { ...summarise(saved.merged), ...saved.work }, () => renderSaved(saved));
    });

  program
    .command("show")
    .description("print the document")
    .option(...JSON_OPTION)
    .action((options: JsonOption) =>
      answer(options, viewDocument(requireDocument(here())), () => showDocument(here())),
    );

  program
    .command("brief")
    .description("print what a new session is told")
    .option(...JSON_OPTION)
    .action(async (options: JsonOption) => {
      const brief = await gatherBrief(here());
      const text = brief ? renderBrief(brief) : "";
      answer(options, { text }, () => text);
    });
}
