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

/** The types of record that `eventsOf` reads. */
export const MEANINGFUL_TYPES: ReadonlySet<string> = new Set([
  "user",
  "assistant",
  "attachment",
  "system",
  "queue-operation",
  "ai-title",
  "custom-title",
  "pr-link",
]);

export const MEANINGFUL_ATTACHMENTS: ReadonlySet<string> = new Set([
  "queued_command",
  "task_reminder",
  "plan_mode",
  "plan_mode_exit",
]);

export function eventsOf(record: JsonObject): TranscriptEvent[] {
  switch (record.type) {
    case "user":
      return userEvents(record);
    case "assistant":
      return assistantEvents(record);
    case "attachment":
      return attachmentEvents(asObject(record.attachment));
    case "system":
      if (record.subtype === "compact_boundary") return [{ kind: "compaction" }];
      if (record.subtype === "away_summary") return [{ kind: "recap", text: textOf(record.content) }];
      return record.subtype === "local_command" ? spoken(record.content).filter(isCommand) : [];
    case "queue-operation":
      return record.operation === "enqueue" ? spoken(record.content, "queued", record).filter(isWords) : [];
    case "pr-link":
      return [{ kind: "pullRequest", text: textOf(record.prUrl) }];
    case "ai-title":
    case "custom-title": {
      const text = asString(record.customTitle ?? record.aiTitle);
      return text ? [{ kind: "title", text, byUser: record.type === "custom-title" }] : [];
    }
    default:
      return [];
  }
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

function isWords(event: TranscriptEvent): boolean {
  return event.kind === "words";
}

function isCommand(event: TranscriptEvent): boolean {
  return event.kind === "words" && event.source === "command";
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
  const calls = asObjects(message.content)
    .filter((block) => block.type === "tool_use")
    .map(
      (block): ToolCall => ({
        kind: "call",
        id: asString(block.id) ?? "",
        name: asString(block.name) ?? "",
        input: asObject(block.input),
      }),
    );
  return present<TranscriptEvent>(
    tokens > 0 && { kind: "usage", tokens, model: asString(message.model) },
    text.trim() && { kind: "answer", text, final: message.stop_reason !== "tool_use" },
    ...calls,
  );
}

function attachmentEvents(attachment: JsonObject): TranscriptEvent[] {
  switch (attachment.type) {
    case "queued_command":
      return spoken(attachment.prompt, "mid-turn", attachment).filter(
        (event) => (attachment.commandMode ?? "prompt") === "prompt" || !isWords(event),
      );
    case "plan_mode":
      return [{ kind: "planMode", text: textOf(attachment.planFilePath) }];
    case "task_reminder":
      return [{ kind: "taskList", tasks: asObjects(attachment.content) }];
    case "plan_mode_exit": {
      const text = asString(attachment.planFilePath);
      return text && attachment.planExists !== false ? [{ kind: "planFile", text }] : [];
    }
    default:
      return [];
  }
}
