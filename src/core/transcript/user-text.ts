import { present } from "#core/text/text.ts";
import { withoutBriefing } from "./briefing.ts";

export interface Words {
  text: string;
  /** `queued` was typed during a turn and never seen again, so it may have been withdrawn. */
  source: "prompt" | "mid-turn" | "queued" | "correction" | "answer" | "command" | "shell";
  /** A command that the client carried out itself, with no turn of the agent's. */
  local?: boolean;
}

/** Around what stands for the conversation after a handover at a full context. */
export const REPLACEMENT_TAG = "handover-context";

const CLIENT_OUTPUT = /^<(?:local-command-\w+|bash-std(?:out|err))>/;
/** Older clients mark a message that nobody typed only by how it starts: with a known tag or phrase, or all in one tag. */
const MACHINE_TEXT =
  /^<(?:task-notification|(?:teammate|peer|agent|cross-session)-message|channel|scheduled-\w+|tick|user-prompt-submit-hook)[ >]|^<([a-z]+(?:[-_][a-z]+)+)[ >][\s\S]*<\/\1>$|^(?:\w+ hook feedback:|Another Claude session sent a message|Caveat: The messages below)/;
/** The client puts these before what the user typed. */
const PREFACE = /^<(ide_\w+|system-reminder)>/;
/** Commands that say nothing about the work unless they have arguments. */
const HOUSEKEEPING = new Set(
  `add-dir agents clear compact config context copy cost doctor effort exit export fast fresh handover help hooks ide login logout
   mcp memory model permissions plugin quit reload-plugins rename resume rewind skills stats status takeover tasks theme usage`.split(
    /\s+/,
  ),
);

export function classifyUserText(
  raw: string,
  promptSource: Words["source"],
): Words | "interrupt" | "machine" | undefined {
  const text = withoutPreface(withoutBriefing(raw).trim());
  if (!text || CLIENT_OUTPUT.test(text)) return undefined;
  if (text.startsWith("[Request interrupted by user")) return "interrupt";
  if (/^<command-(?:name|message)>/.test(text)) return slashCommand(text);
  if (text.startsWith("<bash-input>")) return { source: "shell", text: `! ${tagged(text, "bash-input")}` };
  if (MACHINE_TEXT.test(text)) return "machine";
  if (promptSource === "queued" && /^\/[\w:-]+(?:\s|$)/.test(text)) return undefined;
  return { source: promptSource, text };
}

function withoutPreface(text: string): string {
  let rest = text;
  for (let tag = PREFACE.exec(rest)?.[1]; tag; tag = PREFACE.exec(rest)?.[1]) {
    const end = rest.indexOf(`</${tag}>`);
    if (end === -1) break;
    rest = rest.slice(end + tag.length + 3).trimStart();
  }
  return rest;
}

function slashCommand(text: string): Words | undefined {
  const name = tagged(text, "command-name").replace(/^\//, "");
  const args = tagged(text, "command-args");
  if (!args && (!name || HOUSEKEEPING.has(name.replace(/^handover:/, "")))) return undefined;
  // The client writes the name first for its own commands, and the message first for those that start a turn.
  const local = text.startsWith("<command-name>") || undefined;
  return { source: "command", text: present(`/${name}`, args).join(" "), local };
}

export function tagged(text: string, tag: string): string {
  const [start, end] = [text.indexOf(`<${tag}>`), text.lastIndexOf(`</${tag}>`)];
  return start === -1 || end < start ? "" : text.slice(start + tag.length + 2, end).trim();
}

/** Whether these words ask for work, as `/model opus` and `/handover the tests` do not. */
export function isRequest({ source, text, local }: Words): boolean {
  if (source === "shell" || source === "queued" || local) return false;
  return source !== "command" || !HOUSEKEEPING.has(/^\/(?:handover:)?(\S*)/.exec(text)?.[1] ?? "");
}
