// Codex writes much of a session twice: as what the model saw, and as events for its screen.

import { asNumber, asObject, asObjects, asString, type JsonObject, parseObject } from "#core/text/json.ts";
import { present } from "#core/text/text.ts";
import { SECOND } from "#core/text/units.ts";
import type { TranscriptEvent } from "../events.ts";
import { tagged } from "../user-text.ts";
import { CodexTools } from "./codex-tools.ts";
import { type Dialect, partsText, type Teller, timeOf } from "./dialect.ts";

const BOOKKEEPING =
  /^(?:world_state|inter_agent_communication_metadata|token_usage_record|state|reasoning|web_search_call|ghost_snapshot)$/;
const INJECTED = /^\s*(?:# AGENTS\.md instructions|<[a-z]+(?:_[a-z]+)+>|<skill>)/;
const KEY_EVENT = /"type":"(?:user_message|UserMessage|patch_apply_end|FileChange|thread_rolled_back)"/;
const HEAD_BYTES = 320;

export class CodexDialect implements Dialect {
  readonly #teller: Teller;
  readonly #tools: CodexTools;
  /** Only a log without events for them must take the user's words from among all that was sent in their name. */
  #hasEvents = false;
  #isBare = false;
  #sent: string[] = [];
  #typed?: { text: string; as: unknown };
  #resetsAt?: string;

  constructor(teller: Teller) {
    this.#teller = teller;
    this.#tools = new CodexTools(teller);
  }

  isKey(line: Buffer): boolean {
    const head = line.toString("latin1", 0, HEAD_BYTES);
    if (head.includes('"event_msg"')) return KEY_EVENT.test(head);
    if (head.includes('"name":"exec"')) return line.includes("tools.update_plan(");
    // The patches themselves are needed only from a release that has no event for them.
    const isPatch =
      !this.#tools.hasPatchEvents &&
      (head.includes('"name":"apply_patch"') || line.subarray(0, 2 * HEAD_BYTES).includes("Success. Updated"));
    return isPatch || head.includes('"name":"update_plan"');
  }

  read(record: JsonObject): boolean {
    const { type = record.record_type, payload } = record;
    const item = asObject(payload ?? record);
    this.#isBare = payload === undefined;
    this.#teller.at(record.timestamp);
    if (type === "event_msg") this.#event(item.type === "item_completed" ? asObject(item.item) : item);
    else if (type === "session_meta" || (type === undefined && "instructions" in record)) this.#begin(item);
    else if (type === "turn_context") this.#context(item);
    else if (type === "compacted")
      this.#teller.tell(
        { kind: "compaction" },
        ...present<TranscriptEvent>(asString(item.message) && { kind: "summary", text: String(item.message) }),
      );
    // The first releases wrote the items bare.
    else return this.#item(item) || type === "response_item" || BOOKKEEPING.test(asString(type) ?? "");
    return true;
  }

  pause(): void {
    // In the later shapes, the event for these words may be about to come.
    if (this.#isBare) this.#flush();
  }

  #flush(): void {
    for (const text of this.#sent.splice(0)) if (!this.#hasEvents) this.#words(text);
  }

  /** A fork repeats the beginning of its source after its own. */
  #begin(meta: JsonObject): void {
    const { place } = this.#teller;
    place.sessionId ??= asString(meta.session_id ?? meta.id);
    place.cwd ??= asString(meta.cwd);
    place.gitBranch ??= asString(asObject(meta.git).branch);
    this.#teller.tell();
  }

  #context({ cwd, model }: JsonObject): void {
    this.#teller.place.cwd ??= asString(cwd);
    this.#teller.model(model);
  }

  #item(item: JsonObject): boolean {
    if (item.type !== "message") {
      this.#flush();
      return this.#tools.item(item);
    }
    const text = partsText(item.content, "\n");
    if (item.role === "assistant") {
      this.#flush();
      this.#teller.answer(text, item.phase !== "commentary");
    } else if (item.role === "user" && !INJECTED.test(text)) this.#sent.push(text);
    else if (text.startsWith("<subagent_notification>"))
      this.#tools.report(parseObject(tagged(text, "subagent_notification"))?.status);
    else if (text.startsWith("<environment_context>"))
      this.#teller.place.cwd ??= /<cwd>(.+)<\/cwd>|working directory: (.+)/.exec(text)?.slice(1).join("");
    return true;
  }

  #event(event: JsonObject): void {
    const teller = this.#teller;
    switch (event.type) {
      case "user_message":
      case "UserMessage": {
        this.#hasEvents = true;
        const text = asString(event.message) ?? partsText(event.content);
        const isRepeat = this.#typed?.text === text && this.#typed.as !== event.type;
        this.#typed = isRepeat ? undefined : { text, as: event.type };
        if (!isRepeat) this.#words(text.trim() ? text : "[an image]");
        break;
      }
      case "token_count":
        this.#resetsAt = resetOf(asObject(event.rate_limits), teller.place.timestamp) ?? this.#resetsAt;
        break;
      case "task_complete":
      case "turn_complete":
        this.#tools.endTurn();
        if (event.error) this.#failed(asObject(event.error));
        break;
      case "error":
        this.#failed(event);
        break;
      case "turn_aborted":
        this.#tools.endTurn();
        teller.tell({ kind: "interrupt" });
        break;
      case "thread_rolled_back":
        teller.rewindTo(teller.prompts - (asNumber(event.num_turns) ?? 0));
        break;
      case "thread_name_updated":
        if (asString(event.thread_name)) teller.tell({ kind: "title", text: String(event.thread_name), byUser: false });
        break;
      default:
        this.#tools.event(event);
    }
  }

  /** An editor puts its open files before the request. */
  #words(text: string): void {
    this.#teller.words(text.split("## My request for Codex:").at(-1) ?? "");
  }

  #failed({ message, codex_error_info: cause }: JsonObject): void {
    const error = cause === "usage_limit_exceeded" ? "rate_limit" : undefined;
    this.#teller.tell({ kind: "apiError", error, text: asString(message) ?? "", resetsAt: this.#resetsAt });
  }
}

/** Of the window that is fullest, and the later if both are used up. */
function resetOf({ primary, secondary }: JsonObject, now = ""): string | undefined {
  const used = (window: JsonObject) => Math.min(100, asNumber(window.used_percent) ?? 0);
  const [{ resets_at: at, resets_in_seconds: within } = {}] = asObjects([secondary, primary]).sort(
    (a, b) => used(b) - used(a),
  );
  return timeOf(
    typeof at === "number" ? at * SECOND : typeof within === "number" ? Date.parse(now) + within * SECOND : at,
  );
}
