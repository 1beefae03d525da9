import { asObject, asObjects, asString, type JsonObject } from "../platform/json.ts";
import { present } from "../platform/text.ts";
import { contextTokens } from "./usage.ts";
import { classifyUserText, type Words } from "./user-text.ts";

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

/** What a record means. This file is the only one that knows how the client spells it. */
export type TranscriptEvent =
  | ToolCall
  | ToolResult
  | ({ kind: "words" } & Words)
  | { kind: "answer"; text: string; final: boolean }
  | { kind: "usage"; tokens: number; model?: string }
  | { kind: "apiError"; error?: string; text: string }
  | { kind: "interrupt" | "compaction" }
  | { kind: "summary" | "plan" | "planFile"; text: string }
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
      return record.subtype === "local_command" ? spoken(record.content).filter(isCommand) : [];
    case "queue-operation":
      return record.operation === "enqueue" ? spoken(record.content, "queued") : [];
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

function spoken(content: unknown, promptSource: Words["source"] = "prompt"): TranscriptEvent[] {
  const said = classifyUserText(textOf(content), promptSource);
  if (said === "interrupt") return [{ kind: "interrupt" }];
  return said ? [{ kind: "words", ...said }] : [];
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
  if (record.isCompactSummary === true) return [{ kind: "summary", text: textOf(content) }];
  if (record.isMeta === true) return [];
  const plan = asString(record.planContent);
  return plan ? [{ kind: "plan", text: plan }] : spoken(content);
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
      return (attachment.commandMode ?? "prompt") === "prompt" ? spoken(attachment.prompt, "mid-turn") : [];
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
