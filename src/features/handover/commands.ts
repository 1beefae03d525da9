import type { Command } from "commander";
import * as z from "zod";
import { MAX_CHANGE_BYTES, saveSchema, splitTakeover } from "../document/change.ts";
import { fullSessionId } from "../operations/digest.ts";
import { save } from "../operations/save.ts";
import { show } from "../operations/show.ts";
import { takeover } from "../operations/takeover.ts";
import { asObject } from "../platform/json.ts";
import { readStdin } from "../platform/stdin.ts";
import { parseLenientJson } from "../platform/validate.ts";
import { renderSaved, summarise } from "../reports/saved.ts";
import { table } from "../reports/table.ts";
import { printBrief } from "./brief.ts";
import { answer, caller, here, type JsonOption } from "./io.ts";
import { JSON_OPTION } from "./options.ts";
import { answerRecovered } from "./session-commands.ts";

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
