// What `opencode export` prints: `{info, messages: [{info, parts}]}`.

import { DOCUMENT_PATH } from "#core/project/project.ts";
import { asNumber, asObject, asObjects, asString, type JsonObject, parseObject } from "#core/text/json.ts";
import { lines, present } from "#core/text/text.ts";
import { SECOND } from "#core/text/units.ts";
import type { TranscriptEvent } from "../events.ts";
import { answered, type Dialect, type End, exited, REFUSED, type Teller, timeOf } from "./dialect.ts";
import { editsInPatch, tellEdits } from "./patch-text.ts";

const SAME_TOOLS: Record<string, string> = {
  edit: "Edit",
  multiedit: "Edit",
  write: "Write",
  read: "Read",
  grep: "Grep",
  glob: "Glob",
  list: "Glob",
  webfetch: "WebFetch",
  websearch: "WebSearch",
  task: "Agent",
  question: "AskUserQuestion",
};
/** More files than this change at once by a checkout, and not by the work. */
const MAX_CHANGED_BY_SHELL = 30;

export class OpenCodeDialect implements Dialect {
  readonly #teller: Teller;
  #revertAt?: string;
  #rewind?: number;

  constructor(teller: Teller) {
    this.#teller = teller;
  }

  read({ info, messages }: JsonObject): boolean {
    if (info) this.#begin(asObject(info));
    for (const message of asObjects(messages)) this.#message(asObject(message.info), asObjects(message.parts));
    return Boolean(info) || asObjects(messages).some((message) => message.info);
  }

  /** Undone messages stay until the next prompt. */
  pause(): void {
    if (this.#rewind !== undefined) this.#teller.rewindTo(this.#rewind);
    this.#rewind = undefined;
  }

  #begin({ id, directory, title, time, revert }: JsonObject): void {
    const teller = this.#teller;
    Object.assign(teller.place, { sessionId: asString(id), cwd: asString(directory) });
    teller.at(asObject(time).created);
    this.#revertAt = asString(asObject(revert).messageID);
    const text = asString(title);
    teller.tell(
      ...present<TranscriptEvent>(text && !text.startsWith("New session - ") && { kind: "title", text, byUser: false }),
    );
  }

  #message(info: JsonObject, parts: readonly JsonObject[]): void {
    const teller = this.#teller;
    const time = asObject(info.time);
    const textOf = ({ type, text, synthetic, ignored }: JsonObject) =>
      (type === "text" && !synthetic && !ignored && asString(text)) || "";
    teller.at(time.created);
    if (info.id === this.#revertAt && info.id) this.#rewind = teller.prompts;
    if (info.role === "user") {
      if (parts.some(({ type }) => type === "compaction")) teller.tell({ kind: "compaction" });
      teller.words(lines(...parts.map(textOf)));
    } else if (info.summary === true) {
      teller.tell({ kind: "summary", text: lines(...parts.map(textOf)) });
    } else {
      teller.model(info.modelID);
      const changed = parts.flatMap(({ type, files }) =>
        type === "patch" && Array.isArray(files) && files.length <= MAX_CHANGED_BY_SHELL
          ? files.filter((file) => !asString(file)?.endsWith(DOCUMENT_PATH))
          : [],
      );
      for (const part of parts) {
        if (part.type === "tool") this.#tool(asString(part.tool) ?? "", asObject(part.state), changed);
        else teller.answer(textOf(part), time.completed !== undefined && info.finish !== "tool-calls");
      }
    }
    teller.at(time.completed);
    if (info.error) teller.tell(failureOf(asObject(info.error), teller.place.timestamp));
  }

  #tool(name: string, state: JsonObject, changed: readonly unknown[]): void {
    const teller = this.#teller;
    const [input, metadata, time] = [asObject(state.input), asObject(state.metadata), asObject(state.time)];
    const text = asString(state.output ?? state.error) ?? "";
    const isRefused = /^(?:Error: )?The user (?:rejected|dismissed)|^Tool execution aborted/.test(text);
    const failure =
      state.status === "error" && (isRefused ? REFUSED : { text: `<tool_use_error>${text}`, isError: true });
    const isOver = failure || state.status === "completed";
    teller.at(time.start);
    if (/^(?:apply_)?patch$/.test(name) && isOver) {
      tellEdits(teller, editsInPatch(asString(input.patchText) ?? ""), failure || { text });
      return;
    }
    const end = this.#call(name, input);
    teller.at(time.end);
    if (failure) end(failure);
    else if (isOver && name === "bash")
      end({ ...exited(asNumber(metadata.exit), text), details: { bashEditDiff: { changedFiles: changed } } });
    else if (isOver && name === "question")
      end(answered(input.questions, (_, index) => [metadata.answers].flat()[index]));
    else if (isOver) end({ text });
  }

  #call(name: string, input: JsonObject): End {
    const teller = this.#teller;
    if (name === "bash")
      return teller.call("Bash", { command: input.command, description: input.description }, input.workdir);
    if (name === "todowrite") return teller.todos(input.todos, "content");
    const { filePath, oldString, newString, ...rest } = input;
    return teller.call(Object.hasOwn(SAME_TOOLS, name) ? String(SAME_TOOLS[name]) : name, {
      ...rest,
      file_path: teller.path(filePath),
      old_string: oldString,
      new_string: newString,
    });
  }
}

function failureOf({ name, data }: JsonObject, now = ""): TranscriptEvent {
  if (name === "MessageAbortedError") return { kind: "interrupt" };
  const { message, statusCode, responseHeaders, responseBody } = asObject(data);
  const header = (key: string) => Number(asString(asObject(responseHeaders)[key]));
  const stated = asNumber(asObject(parseObject(asString(responseBody) ?? "")?.error).resets_at);
  const resetsAt = timeOf(
    stated ? stated * SECOND : Date.parse(now) + (header("retry-after-ms") || header("retry-after") * SECOND),
  );
  return {
    kind: "apiError",
    error: statusCode === 429 ? "rate_limit" : undefined,
    text: asString(message) ?? asString(name) ?? "",
    resetsAt,
  };
}
