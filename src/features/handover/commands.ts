import type { Command } from "commander";
import * as z from "zod";
import { MAX_CHANGE_BYTES, saveSchema, splitTakeover } from "#core/document/change.ts";
import { JSON_OPTION } from "#core/entries/options.ts";
import { answer, caller, here, type JsonOption } from "#core/entries/terminal.ts";
import { readStdin } from "#core/platform/stdin.ts";
import { fullSessionId } from "#core/session/read.ts";
import { asObject } from "#core/text/json.ts";
import { table } from "#core/text/table.ts";
import { parseLenientJson } from "#core/text/validate.ts";
import { answerRecovered } from "#features/sessions/commands.ts";
import { printBrief } from "./brief/print.ts";
import { save } from "./save.ts";
import { renderSaved, summarise } from "./save-report.ts";
import { show } from "./show.ts";
import { takeover } from "./takeover.ts";

const EXAMPLE = `echo '{"summary": "added the cache", "nextSteps": ["test expiry"]}' | handover save`;

export function addDocumentCommands(program: Command): void {
  program
    .command("save")
    .description("merge the JSON change on stdin into the document, and make the WIP commit")
    .option("--session <id>", "the session whose tasks and failures to record")
    .option("--no-commit", "write the document and leave git alone")
    .option(...JSON_OPTION)
    .addHelpText("after", () => `\nKeys of the change:\n${describeChangeKeys()}\n\nExample:\n  ${EXAMPLE}`)
    .action(async (options: JsonOption & { session?: string; commit: boolean }, command: Command) => {
      const text = process.stdin.isTTY ? "" : await readStdin("The change", MAX_CHANGE_BYTES);
      if (!text.trim()) command.error(`save reads a JSON change from stdin, for example:\n  ${EXAMPLE}`);
      const { session, change } = splitTakeover(parseLenientJson(text, "The change"));
      if (session) return answerRecovered(options, await takeover(caller(), session, { change }));
      const named = options.session && (await fullSessionId(caller(options.session)));
      const saved = await save(caller(named), change, options);
      answer(options, { ...summarise(saved.merged), ...saved.work }, () => renderSaved(saved));
    });

  program
    .command("show")
    .description("print the document")
    .option(...JSON_OPTION)
    .action(async (options: JsonOption) => {
      const { view, text } = await show(here());
      answer(options, view, () => text);
    });

  program
    .command("brief")
    .description("print what a new session is told")
    .option(...JSON_OPTION)
    .action(printBrief);
}

function describeChangeKeys(): string {
  const { properties = {} } = z.toJSONSchema(saveSchema, { io: "input" });
  const rows = Object.entries(properties).map(([key, schema]) => {
    const { description, items } = asObject(schema);
    const fields = Object.keys(asObject(asObject(items).properties));
    return [key + (items ? `: [${fields.length > 0 ? `{${fields.join(", ")}}` : "text"}]` : ""), String(description)];
  });
  return table(rows).replace(/^/gm, "  ");
}
