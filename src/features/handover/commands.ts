import { type Command, Option } from "commander";
import * as z from "zod";
import { MAX_CHANGE_BYTES, saveSchema, splitTakeover } from "#core/document/change.ts";
import { command, SESSION_ARGUMENT } from "#core/entries/command.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { answer, caller, here, type JsonOption, withProgress } from "#core/entries/terminal.ts";
import { AGENTS, type AgentName } from "#core/platform/agents.ts";
import { readStdin } from "#core/platform/stdin.ts";
import { resolveSession, UnknownSession } from "#core/session/resolve.ts";
import { asObject } from "#core/text/json.ts";
import { table } from "#core/text/table.ts";
import { parseLenientJson } from "#core/text/validate.ts";
import { printBrief } from "./brief/command.ts";
import { prepareContinuation, requireAgent, startAgent } from "./elsewhere/continue.ts";
import { save } from "./save.ts";
import { renderSaved, summarise } from "./save-report.ts";
import { show } from "./show.ts";
import { statusOf, statusOfAll } from "./status.ts";
import { renderAllStatuses, renderStatus } from "./status-report.ts";
import { drop, type Outcome, takeover } from "./switch.ts";

const EXAMPLE = `echo '{"summary": "added the cache", "nextSteps": ["test expiry"]}' | handover save`;

export function addHandoverCommands(program: Command, contributors: Contributors): void {
  program.commandsGroup("The handover:");
  command(program, "status", "show the handover, git and sessions on one screen")
    .option("--all", "one row for each project and worktree that Handover knows")
    .action(async (options: JsonOption & { all?: boolean }) => {
      const status = options.all
        ? await statusOfAll(await caller(), contributors)
        : await statusOf(await caller(), contributors);
      const json = [status].flat().map(({ told, ...facts }) => facts);
      answer(options, options.all ? json : json[0], () =>
        Array.isArray(status) ? renderAllStatuses(status) : renderStatus(status),
      );
    });

  command(program, "save", "merge the JSON change on stdin into the document, and make the WIP commit")
    .option("--session <id>", "the session whose tasks and failures to record")
    .option("--no-commit", "write the document and leave git alone")
    .addHelpText("after", () => `\nKeys of the change:\n${describeChangeKeys()}\n\nExample:\n  ${EXAMPLE}`)
    .action(async (options: JsonOption & { session?: string; commit: boolean }, self: Command) => {
      const text = process.stdin.isTTY ? "" : await readStdin("The change", MAX_CHANGE_BYTES);
      if (!text.trim()) self.error(`save reads a JSON change from stdin, for example:\n  ${EXAMPLE}`);
      const { session, change } = splitTakeover(parseLenientJson(text, "The change"));
      if (session) return tell(options, await takeover(await caller(), session, contributors, { change }));
      const named = options.session && (await resolveSession(await caller(), options.session).catch(keepUnknown))?.id;
      const saved = await save(await caller(named ?? options.session), change, contributors, options);
      answer(options, { ...summarise(saved.merged), ...saved.work }, () => renderSaved(saved));
    });

  command(program, "show", "print the document").action(async (options: JsonOption) => {
    const { view, text } = await show(here(), contributors);
    answer(options, view, () => text);
  });

  command(program, "brief", "print what a new session is told").action((options: JsonOption) =>
    printBrief(contributors, options),
  );

  command(program, "takeover", "turn to other open work, or recover a session, with no model and no commit")
    .argument("[id]", `a piece of work, or ${SESSION_ARGUMENT} (default: the last session that no handover covers)`)
    .action(async (id: string | undefined, options: JsonOption) =>
      tell(options, await withProgress(async (progress) => takeover(await caller(), id, contributors, { progress }))),
    );

  command(program, "drop", "dismiss work that you have given up; no file is touched")
    .argument("[id]", 'a piece of work or a session (default: what "continue" would mean)')
    .action(async (id: string | undefined, options: JsonOption) => tell(options, await drop(await caller(), id)));

  command(program, "continue", "go on in Codex, Gemini CLI, OpenCode or Claude Code")
    .addOption(new Option("--in <agent>", "the agent").choices(AGENTS).makeOptionMandatory())
    .option("--session <id>", `${SESSION_ARGUMENT} (default: those that no handover covers)`)
    .option("--dry-run", "print its first prompt, and start nothing")
    .argument("[flags...]", "after --, flags for the agent")
    .action(async (flags: string[], options: JsonOption & { in: AgentName; session?: string; dryRun?: boolean }) => {
      if (!options.dryRun) requireAgent(options.in);
      const { source, ...continuation } = await prepareContinuation(
        await caller(),
        options.in,
        options.session,
        contributors,
      );
      if (!options.dryRun) process.exitCode = await startAgent(here(), { ...continuation, source }, flags);
      answer(options, { ...continuation, session: source?.id }, () => (options.dryRun ? continuation.prompt : ""));
    });
}

/** A session whose transcript is not found can still hand over. */
function keepUnknown(error: unknown): undefined {
  if (!(error instanceof UnknownSession)) throw error;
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

function tell(options: JsonOption, { json, text }: Outcome): void {
  answer(options, json, () => text);
}
