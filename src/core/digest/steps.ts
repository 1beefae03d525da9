import { bothEnds } from "#core/prose/gist.ts";
import { passagesOf } from "#core/prose/passages.ts";
import { statedNext } from "#core/prose/replies.ts";
import { asString, type JsonObject } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { fold, oneLine } from "#core/text/text.ts";
import { commandKey } from "#core/transcript/commands.ts";
import type { ToolCall } from "#core/transcript/events.ts";
import type { Run } from "#core/transcript/run.ts";
import { pathIn, shellLine } from "#core/transcript/tools.ts";
import type { Claim } from "./story.ts";

export interface Step {
  /** A command, or a tool with what it was used on. */
  action: string;
  outcome: "ok" | "failed" | "refused" | "no result";
  result?: string;
  at?: string;
}

/** Where a session stopped. */
export interface Steps {
  /** Oldest first. */
  last: Step[];
  /** The last run of each command that checks the work. */
  checks: Step[];
  /** Background commands and subagents that had not reported back. */
  running: string[];
  /** As the agent last stated it. */
  next?: string;
  /** In plan mode, where nothing may be edited until the user approves: the plan's file, or "". */
  planning?: string;
}

const MAX_CHECKS = 8;

export function describeCall({ name, input }: Pick<ToolCall, "name" | "input">): string {
  const command = shellLine(name, input);
  const subject =
    pathIn(input) ?? asString(input.pattern ?? input.description ?? input.query ?? input.url ?? input.skill);
  const questions = name === "AskUserQuestion" && JSON.stringify(input.questions)?.match(/(?<="question":")[^"]+/g);
  const action = command ?? `${name} ${subject ?? (questions ? questions.join(" ") : "")}`;
  return bothEnds(fold(redact(action)), 400);
}

/** The start of what an edit wrote. */
export function firstAddedLine({ old_string, new_string }: JsonObject): string | undefined {
  const old = new Set(asString(old_string)?.split("\n").map(fold));
  const added = redact(asString(new_string)?.slice(0, 4000) ?? "")
    .split("\n")
    .map(fold)
    .filter((row) => /\w/.test(row) && !old.has(row));
  return added.length > 0 ? oneLine(`+ ${added.slice(0, 3).join(" ")}`, 160) : undefined;
}

/** `shown` stands in for the whole command line. */
export function stepOf(run: Run, shown = ""): Step {
  const { command, at } = run.ran;
  const action = shown || describeCall({ name: "Bash", input: { command } });
  return { action, outcome: run.failure === undefined ? "ok" : "failed", result: run.result || undefined, at };
}

/** The latest run of each tool or task. Of two, the one that is not limited to some tests says more. */
export function latestChecks(runs: readonly Run[]): Step[] {
  const seen = new Set<string>();
  const latest = runs.toReversed().filter((run) => {
    const own = run.isMisfire ? [] : run.checks.filter(({ kind }) => kind !== "git");
    const keys = own.map(({ name, filter, paths }) => `${name} ${Boolean(filter || paths.length)}`);
    const isNew = keys.some((key) => !seen.has(key));
    for (const key of keys) seen.add(key);
    return isNew;
  });
  return latest
    .slice(0, MAX_CHECKS)
    .reverse()
    .map((run) => stepOf(run, checkingPart(run)));
}

/** A command line without what stands around its checks. */
function checkingPart({ ran: { command }, checks }: Run): string {
  const names = checks.flatMap(({ kind, name }) => (kind === "git" ? [] : name.split(" ").slice(-1)));
  const pieces = command
    .split(/ && |; |\n/)
    .filter(
      (piece) => /^cd /.test(piece) || (!/^(?:echo|git) /.test(piece) && names.some((name) => piece.includes(name))),
    );
  return oneLine(redact(pieces.map(commandKey).join(" && ")), 400);
}

/** From the agent's latest words. In mid-turn, their end says what it was at. */
export function nextStepIn(last: Claim): string | undefined {
  if (last.closing) return statedNext(redact(last.text));
  const closing = passagesOf(redact(last.text).slice(-2000))
    .filter(({ isCode }) => !isCode)
    .slice(-2);
  const doing = bothEnds(closing.map(({ text }) => text).join(" "), 300);
  return statedNext(redact(last.text)) ?? (doing || undefined);
}
