import { asObject, asObjects, asString, type JsonObject } from "#core/text/json.ts";
import { lines, present } from "#core/text/text.ts";
import { eventsInBriefing, eventsInFreshPrompt } from "./briefing.ts";
import { contextTokens } from "./usage.ts";
import { classifyUserText, REPLACEMENT_TAG, tagged, type Words } from "./user-text.ts";

export interface ToolCall {
  kind: "call";
  id: string;
  name: string;
  input: JsonObject;
}

export interface ToolResult {
  kind: "result";
  id: string;
  isError: boolean;
  text: string;
  /** The client's own account of the result. Subagents' records often lack it. */
  details: JsonObject;
}

/** What a record means. This file is the only one that knows how Claude Code spells it, and `dialects/` has the other agents. */
export type TranscriptEvent =
  | ToolCall
  | ToolResult
  | ({ kind: "words" } & Words)
  | { kind: "answer"; text: string; final: boolean }
  | { kind: "usage"; tokens: number; model?: string }
  | { kind: "apiError"; error?: string; text: string; resetsAt?: string }
  | { kind: "interrupt" | "compaction" }
  | { kind: "summary" | "plan" | "planFile" | "planMode" | "pullRequest" | "recap" | "shellOutput"; text: string }
  /** In the place of the user's words: a `message` from a program or another agent, or text that the client `injected`. */
  | { kind: "message" | "injected"; text: string }
  /** A background command or a subagent has ended. */
  | { kind: "finished"; id: string; summary: string; report: string }
  /** The session was started by `handover continue`, to go on from that one. */
  | { kind: "continues"; session: string }
  | { kind: "title"; text: string; byUser: boolean }
  | { kind: "taskList"; tasks: JsonObject[] };

type Readers = ReadonlyMap<unknown, (record: JsonObject) => TranscriptEvent[]>;

/** By type. A record of any other type says nothing. */
export const RECORD_READERS: Readers = new Map([
  ["user", userEvents],
  ["assistant", assistantEvents],
  ["attachment", attachmentEvents],
  ["system", systemEvents],
  ["queue-operation", queueEvents],
  ["pr-link", ({ prUrl }) => [{ kind: "pullRequest", text: textOf(prUrl) }]],
  ["ai-title", titleEvents],
  ["custom-title", titleEvents],
]);

export const ATTACHMENT_READERS: Readers = new Map([
  ["queued_command", midTurnEvents],
  ["plan_mode", ({ planFilePath }) => [{ kind: "planMode", text: textOf(planFilePath) }]],
  ["plan_mode_exit", planExitEvents],
  ["task_reminder", ({ content }) => [{ kind: "taskList", tasks: asObjects(content) }]],
]);

export function eventsOf(record: JsonObject): TranscriptEvent[] {
  return RECORD_READERS.get(record.type)?.(record) ?? [];
}

export function textOf(content: unknown): string {
  if (typeof content === "string") return content;
  return present(...asObjects(content).map((block) => block.type === "text" && asString(block.text))).join("\n");
}

/** What stands in the user's place. `from` is the record or the attachment, which may say who put it there. */
function spoken(content: unknown, source: Words["source"] = "prompt", from: JsonObject = {}): TranscriptEvent[] {
  const hasImage = asObjects(content).some(({ type }) => type === "image" || type === "document");
  const text = textOf(content).trim() || (hasImage ? "[an image]" : "");
  if (text.startsWith("<task-notification>") && text.includes("<status>")) {
    const [id = "", summary = "", report = ""] = ["task-id", "summary", "result"].map((tag) => tagged(text, tag));
    const unescaped = report.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
    return [{ kind: "finished", id, summary, report: unescaped }];
  }
  if (text.startsWith("<bash-stdout>"))
    return [{ kind: "shellOutput", text: lines(tagged(text, "bash-stdout"), tagged(text, "bash-stderr")) }];
  if (text.startsWith(PLAN_PREFACE)) return [{ kind: "plan", text: text.slice(PLAN_PREFACE.length).trim() }];

  const said = classifyUserText(text, source);
  if (said === "interrupt") return [{ kind: "interrupt" }];
  if (said === "machine" || (said && isFromMachine(from)))
    return eventsInFreshPrompt(text) ?? [{ kind: "message", text }];
  return said ? [{ kind: "words", ...said }, ...eventsInBriefing(text)] : [];
}

/** How the client hands an approved plan to a fresh session. */
const PLAN_PREFACE = "Implement the following plan:\n\n";

function isFromMachine({ origin, promptSource, isMeta }: JsonObject): boolean {
  return (asObject(origin).kind ?? "human") !== "human" || promptSource === "system" || isMeta === true;
}

function userEvents(record: JsonObject): TranscriptEvent[] {
  const { content } = asObject(record.message);
  const results = asObjects(content).filter((block) => block.type === "tool_result");
  if (results.length > 0) {
    return results.map((block) => ({
      kind: "result",
      id: asString(block.tool_use_id) ?? "",
      isError: block.is_error === true,
      text: textOf(block.content),
      details: results.length === 1 ? asObject(record.toolUseResult) : {},
    }));
  }
  if (record.isCompactSummary === true || textOf(content).startsWith(`<${REPLACEMENT_TAG}>`))
    return [{ kind: "summary", text: textOf(content) }];
  if (record.isMeta === true && !record.origin) return [{ kind: "injected", text: textOf(content) }];
  const plan = asString(record.planContent);
  return plan ? [{ kind: "plan", text: plan }] : spoken(content, "prompt", record);
}

function assistantEvents(record: JsonObject): TranscriptEvent[] {
  const message = asObject(record.message);
  const text = textOf(message.content);
  if (record.isApiErrorMessage === true) return [{ kind: "apiError", error: asString(record.error), text }];
  if (message.model === "<synthetic>") return [];

  const tokens = contextTokens(message.usage);
  const calls = asObjects(message.content).filter((block) => block.type === "tool_use");
  return present<TranscriptEvent>(
    tokens > 0 && { kind: "usage", tokens, model: asString(message.model) },
    text.trim() && { kind: "answer", text, final: message.stop_reason !== "tool_use" },
    ...calls.map(toCall),
  );
}

function toCall({ id, name, input }: JsonObject): ToolCall {
  return { kind: "call", id: asString(id) ?? "", name: asString(name) ?? "", input: asObject(input) };
}

function systemEvents({ subtype, content }: JsonObject): TranscriptEvent[] {
  if (subtype === "compact_boundary") return [{ kind: "compaction" }];
  if (subtype === "away_summary") return [{ kind: "recap", text: textOf(content) }];
  const said = subtype === "local_command" ? spoken(content) : [];
  return said.filter((event) => event.kind === "words" && event.source === "command");
}

function queueEvents(record: JsonObject): TranscriptEvent[] {
  const said = record.operation === "enqueue" ? spoken(record.content, "queued", record) : [];
  return said.filter(({ kind }) => kind === "words");
}

function titleEvents({ type, customTitle, aiTitle }: JsonObject): TranscriptEvent[] {
  const text = asString(customTitle ?? aiTitle);
  return text ? [{ kind: "title", text, byUser: type === "custom-title" }] : [];
}

function attachmentEvents(record: JsonObject): TranscriptEvent[] {
  const attachment = asObject(record.attachment);
  return ATTACHMENT_READERS.get(attachment.type)?.(attachment) ?? [];
}

function midTurnEvents(attachment: JsonObject): TranscriptEvent[] {
  const isPrompt = (attachment.commandMode ?? "prompt") === "prompt";
  return spoken(attachment.prompt, "mid-turn", attachment).filter(({ kind }) => isPrompt || kind !== "words");
}

function planExitEvents({ planFilePath, planExists }: JsonObject): TranscriptEvent[] {
  const text = asString(planFilePath);
  return text && planExists !== false ? [{ kind: "planFile", text }] : [];
}
