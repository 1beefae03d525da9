// Gemini CLI writes a message again each time that it changes. Older releases wrote one object with all the messages.

import { asObject, asObjects, asString, type JsonObject } from "#core/text/json.ts";
import { lines } from "#core/text/text.ts";
import { HOUR, KB, MINUTE, SECOND } from "#core/text/units.ts";
import { tagged } from "../user-text.ts";
import { type Dialect, type End, exited, type Outcome, partsText, REFUSED, type Teller, timeOf } from "./dialect.ts";

const INJECTED =
  /<(session_context|hook_context)>[\s\S]*?<\/\1>|--- Content from referenced files ---[\s\S]*|^System: [\s\S]*/g;
const FOLDER = /Workspace Directories:\W*\n\s*- (.+)|working in the directory: (.+)/;
const TRAILER = /(?:(?:^|\n)(?:Error|Exit Code|Signal|Background PIDs|Process Group PGID): .*){1,5}\s*$/;
const KNOWN_KEY = /^(?:\$\w+|sessionId|projectHash|startTime|lastUpdated|messages|summary|kind|directories|source)$/;
const SAME_TOOLS: Record<string, string> = {
  write_file: "Write",
  replace: "Edit",
  read_file: "Read",
  read_many_files: "Read",
  list_directory: "Glob",
  glob: "Glob",
  grep_search: "Grep",
  search_file_content: "Grep",
  web_fetch: "WebFetch",
  google_web_search: "WebSearch",
  delegate_to_agent: "Agent",
  invoke_agent: "Agent",
  codebase_investigator: "Agent",
};
/** A compaction copies the latest messages within this time. */
const COPYING = 2 * SECOND;

export class GeminiDialect implements Dialect {
  readonly #teller: Teller;
  readonly #folderOf: (projectHash: string) => string | undefined;
  /** By message, how many prompts came before it. */
  readonly #before = new Map<string, number>();
  readonly #spoken = new Set<string>();
  readonly #texts = new Set<string>();
  /** What tells the result, until it has. */
  readonly #calls = new Map<string, End | undefined>();
  #rewind?: number;
  /** The last prompt has had no reply. Under `-p`, the rewind of one that failed has no error after it. */
  #isWaiting = false;
  #compactedAt = 0;

  constructor(teller: Teller, folderOf: (projectHash: string) => string | undefined) {
    this.#teller = teller;
    this.#folderOf = folderOf;
  }

  isKey(line: Buffer): boolean {
    const head = line.toString("latin1", 0, 300);
    if (!head.includes('"type":"gemini"')) return !head.includes('"functionResponse"');
    return line.includes('"name":"write_') || line.includes('"name":"replace"');
  }

  read(record: JsonObject): boolean {
    const { place } = this.#teller;
    const set = asObject(record.$set ?? record);
    if (Object.keys(set).join() === "lastUpdated") return true;
    // After an API error the client itself rewinds the prompt, which the user has not taken back.
    if (record.type === "error") this.#rewind = undefined;
    this.pause();
    place.sessionId ??= asString(set.sessionId);
    if (typeof set.projectHash === "string") place.cwd ??= this.#folderOf(set.projectHash);
    if (set.sessionId || set.projectHash) this.#teller.tell();
    if (typeof set.summary === "string") this.#teller.tell({ kind: "title", text: set.summary, byUser: false });
    this.#rewind = this.#isWaiting ? undefined : this.#before.get(asString(record.$rewindTo) ?? "");
    const messages = record.id && record.type ? [record] : asObjects(set.messages);
    for (const message of messages) this.#message(message);
    return messages.length > 0 || Object.keys(record).some((key) => KNOWN_KEY.test(key));
  }

  pause(): void {
    if (this.#rewind !== undefined) this.#teller.rewindTo(this.#rewind);
    this.#rewind = undefined;
  }

  #message(message: JsonObject): void {
    const teller = this.#teller;
    const [id, text, calls] = [asString(message.id) ?? "", partsText(message.content), asObjects(message.toolCalls)];
    teller.at(message.timestamp);
    if (!this.#before.has(id)) this.#before.set(id, teller.prompts);
    if (message.type === "gemini") teller.model(message.model);
    const prompts = teller.prompts;
    if (text && !this.#spoken.has(id) && !this.#isCopy(text)) this.#speak(message, text, calls.length === 0);
    if (text) this.#spoken.add(id);
    this.#isWaiting = teller.prompts > prompts;
    for (const call of calls) this.#call(call);
  }

  #isCopy(text: string): boolean {
    // Joined, so that the whole text is not kept in memory.
    const key = [text.length, text.slice(0, 100)].join();
    const isCopying = Math.abs(Date.parse(this.#teller.place.timestamp ?? "") - this.#compactedAt) < COPYING;
    const isKnown = this.#texts.has(key) || text.startsWith("Got it. Thanks for the additional context");
    this.#texts.add(key);
    return isCopying && isKnown;
  }

  #speak({ type, displayContent }: JsonObject, text: string, isFinal: boolean): void {
    const teller = this.#teller;
    if (type === "gemini") {
      teller.answer(text, isFinal);
    } else if (type === "user" && text.includes("<state_snapshot>")) {
      this.#compactedAt = Date.parse(teller.place.timestamp ?? "");
      teller.tell({ kind: "compaction" }, { kind: "summary", text: tagged(text, "state_snapshot") || text });
    } else if (type === "user") {
      if (text.startsWith("<session_context>")) teller.place.cwd ??= FOLDER.exec(text)?.slice(1).join("");
      teller.words((partsText(displayContent) || text).replace(INJECTED, ""));
    } else if (text.startsWith("Request cancelled")) {
      teller.tell({ kind: "interrupt" });
    } else if (type === "error" && /API Error|quota|usage limit/i.test(text)) {
      const isLimit = /quota|exhausted|\b429\b|usage limit/i.test(text);
      teller.tell({
        kind: "apiError",
        error: isLimit ? "rate_limit" : undefined,
        text,
        resetsAt: resetIn(text, teller.place.timestamp),
      });
    }
  }

  #call(call: JsonObject): void {
    const [id, name] = [asString(call.id) ?? "", asString(call.name) ?? ""];
    // It only retitles what the screen shows.
    if (name === "update_topic") return;
    if (!this.#calls.has(id)) this.#calls.set(id, this.#begin(name, asObject(call.args)));
    const end = this.#calls.get(id);
    if (!end || !["success", "error", "cancelled"].includes(asString(call.status) ?? "")) return;
    this.#calls.set(id, undefined);
    this.#teller.at(call.timestamp);
    const response = asObject(asObject(asObjects([call.result].flat())[0]?.functionResponse).response);
    const output = asString(response.output ?? response.error) ?? asString(call.resultDisplay) ?? "";
    const text = output.replace(/<\/?untrusted_context>\n?/g, "");
    if (call.status === "cancelled") end(REFUSED);
    else if (call.status === "error") end({ text: `<tool_use_error>${text}`, isError: true });
    else end(name === "run_shell_command" ? shellOutcome(text) : { text });
  }

  #begin(name: string, args: JsonObject): End {
    const teller = this.#teller;
    const { command, description, dir_path, directory } = args;
    if (name === "run_shell_command") return teller.call("Bash", { command, description }, dir_path ?? directory);
    if (name === "write_todos") return teller.todos(args.todos, "description");
    return teller.call(Object.hasOwn(SAME_TOOLS, name) ? String(SAME_TOOLS[name]) : name, {
      ...args,
      file_path: teller.path(args.file_path ?? args.absolute_path),
    });
  }
}

/** A command that failed is a call that succeeded, with the code among the lines after its output. */
function shellOutcome(text: string): Outcome {
  const rest = text.slice(/^Output: /m.exec(text)?.index ?? 0).replace(/^Output: (?:\(empty\))?/, "");
  const trailer = TRAILER.exec(rest.slice(-KB))?.[0] ?? "";
  const error = /^Error: (?!\(none\)).*/m.exec(trailer)?.[0];
  const code = Number(/^Exit Code: (\d+)/m.exec(trailer)?.[1] ?? 0);
  return exited(code, lines(rest.slice(0, rest.length - trailer.length), error));
}

function resetIn(text: string, now = ""): string | undefined {
  const [, hours = 0, minutes = 0, seconds = 0] =
    /reset after (?=\d)(?:(\d+)h)?(?:(\d+)m)?(?:([\d.]+)s)?/.exec(text) ?? [];
  const wait = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND;
  return wait > 0 ? timeOf(Date.parse(now) + wait) : undefined;
}
