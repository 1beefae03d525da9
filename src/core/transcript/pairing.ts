import type { ToolCall, ToolResult, TranscriptEvent } from "./events.ts";

/** Calls and results that never find their other half are forgotten after this many more. */
const MAX_WAITING = 1000;

/** Matches tool calls with their results. A result can be written before its call. */
export class Pairing {
  readonly #calls = new Map<string, ToolCall>();
  readonly #results = new Map<string, ToolResult>();

  waitingCall(id: string): ToolCall | undefined {
    return this.#calls.get(id);
  }

  /** The pair, once both halves have been seen. Other events are passed over. */
  add(half: TranscriptEvent): [ToolCall, ToolResult] | undefined {
    if (half.kind !== "call" && half.kind !== "result") return undefined;
    const call = half.kind === "call" ? half : this.#calls.get(half.id);
    const result = half.kind === "result" ? half : this.#results.get(half.id);
    if (call && result) {
      this.#calls.delete(half.id);
      this.#results.delete(half.id);
      return [call, result];
    }
    if (half.kind === "call") hold(this.#calls, half);
    else hold(this.#results, half);
    return undefined;
  }
}

function hold<Half extends { id: string }>(waiting: Map<string, Half>, half: Half): void {
  waiting.set(half.id, half);
  if (waiting.size > MAX_WAITING) waiting.delete(waiting.keys().next().value ?? "");
}
