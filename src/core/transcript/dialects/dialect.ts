// Another agent's log is told as the events of a Claude Code transcript, its tools by the names that they have there.

import { posix, win32 } from "node:path";
import type { OtherAgent } from "#core/platform/agents.ts";
import { asNumber, asObjects, asString, type JsonObject } from "#core/text/json.ts";
import { eventsInBriefing, withoutBriefing } from "../briefing.ts";
import type { TranscriptEvent } from "../events.ts";

export interface Dialect {
  /** False for a record that it doesn't know. */
  read(record: JsonObject): boolean;
  /** Whether a line may hold the user's words, an edit or a plan, by a glance at it. */
  isKey?(line: Buffer): boolean;
  /** All that is written so far has been read. */
  pause?(): void;
}

export interface Outcome {
  text: string;
  isError?: boolean;
  details?: JsonObject;
}

/** Tells the result of a call. */
export type End = (outcome: Outcome) => void;

export const REFUSED: Outcome = { text: "The user did not let it run.", isError: true };

export function exited(code: number | undefined, output: string): Outcome {
  return code ? { text: `Exit code ${code}\n${output}`, isError: true } : { text: output };
}

/** The user's answers to the agent's questions, by question. */
export function answered(questions: unknown, answerTo: (question: JsonObject, index: number) => unknown): Outcome {
  const answers = asObjects(questions).map((each, index) => [asString(each.question) ?? "", answerTo(each, index)]);
  return { text: "", details: { answers: Object.fromEntries(answers) } };
}

/** From a date, or from milliseconds. */
export function timeOf(value: unknown): string | undefined {
  const time = new Date(asNumber(value) ?? asString(value) ?? Number.NaN);
  return Number.isNaN(time.getTime()) ? undefined : time.toISOString();
}

/** Of a text, or of a list of parts. */
export function partsText(content: unknown, between = ""): string {
  return typeof content === "string"
    ? content
    : asObjects(content)
        .flatMap(({ text, thought }) => (thought ? [] : (asString(text) ?? [])))
        .join(between);
}

/** Passes events on, each with a record that says where and when. */
export class Teller {
  readonly place: { agent: OtherAgent; sessionId?: string; cwd?: string; gitBranch?: string; timestamp?: string };
  readonly #listener: (record: JsonObject, events: TranscriptEvent[]) => void;
  /** The prompts that still count. */
  prompts = 0;
  #calls = 0;

  constructor(agent: OtherAgent, listener: (record: JsonObject, events: TranscriptEvent[]) => void) {
    this.place = { agent };
    this.#listener = listener;
  }

  at(time: unknown): void {
    this.place.timestamp = timeOf(time) ?? this.place.timestamp;
  }

  tell(...events: TranscriptEvent[]): void {
    this.#listener({ ...this.place }, events);
  }

  words(typed: string): void {
    const text = withoutBriefing(typed).trim();
    if (!text) return;
    this.prompts++;
    this.#listener({ ...this.place, type: "user" }, [
      { kind: "words", source: "prompt", text },
      ...eventsInBriefing(typed),
    ]);
  }

  answer(text: string, final: boolean): void {
    if (text.trim()) this.tell({ kind: "answer", text, final });
  }

  model(model: unknown): void {
    if (asString(model)) this.tell({ kind: "usage", tokens: 0, model: asString(model) });
  }

  call(name: string, input: JsonObject, folder?: unknown): End {
    const id = `call ${this.place.timestamp} ${this.#calls++}`;
    const cwd = this.place.cwd && (this.path(folder) ?? this.place.cwd);
    this.tell({ kind: "call", id, name, input });
    return ({ text, isError = false, details = {} }) =>
      this.#listener({ ...this.place, cwd }, [{ kind: "result", id, text, isError, details }]);
  }

  /** A list of tasks, each with its subject under `key`. One that was cancelled is no task. */
  todos(items: unknown, key: string): End {
    const wanted = asObjects(items).filter(({ status }) => status !== "cancelled");
    return this.call("TodoWrite", { todos: wanted.map((item) => ({ content: item[key], status: item.status })) });
  }

  /** The user went back to where only this many prompts had been given. */
  rewindTo(prompts: number): void {
    if (prompts < this.prompts) this.#listener({ ...this.place, undoes: this.prompts - Math.max(0, prompts) }, []);
    this.prompts = Math.max(0, Math.min(prompts, this.prompts));
  }

  /** Absolute where the session's folder is known. A log from any system can be read on any other. */
  path(name: unknown, folder?: unknown): string | undefined {
    const [given, { cwd = "" }] = [asString(name), this.place];
    if (!given || /^(?:[\\/]|[A-Za-z]:[\\/])/.test(given)) return given;
    return (cwd.includes("\\") ? win32 : posix).join(this.path(folder) ?? cwd, given);
  }
}
