import { readInto, statIfExists } from "#core/files/read.ts";
import { userState } from "#core/state/store.ts";
import { MB } from "#core/text/units.ts";
import { TranscriptReader } from "#core/transcript/reader.ts";
import { type ShownTopic, topicsOf } from "./grouping.ts";
import { type Context, emptyContext, Segmenter } from "./segments.ts";

/** All that is known about a session's topics, as it is stored between runs of the daemon. */
export interface TopicState {
  transcript: string;
  offset: number;
  context: Context;
  topics: ShownTopic[];
  naming: {
    calls: number;
    costUsd: number;
    last?: { at: number; offset: number; percentage?: number };
    pausedUntil?: number;
    /** Why the last call that was due was not made. */
    refusal?: string;
  };
}

export const progressFile = (session: string) => userState<TopicState>("statusline/progress", session);

/** No context spans more of a transcript than this. */
const MAX_LOOKBACK = 64 * MB;
const BOUNDARY = '"subtype":"compact_boundary"';

/** Follows one transcript, reading only its new bytes. */
export class TopicTracker {
  readonly state: TopicState;
  #reader: TranscriptReader;

  constructor(transcript: string, stored?: TopicState) {
    this.state =
      stored?.transcript === transcript
        ? stored
        : { transcript, ...startOfContext(transcript), topics: [], naming: { calls: 0, costUsd: 0 } };
    this.#reader = this.#newReader();
  }

  /** Whether anything was new. */
  async catchUp(): Promise<boolean> {
    const { state } = this;
    const size = statIfExists(state.transcript)?.size;
    if (size === undefined || size === state.offset) return false;
    if (size < state.offset) {
      Object.assign(state, startOfContext(state.transcript));
      this.#reader = this.#newReader();
    }
    const { base } = state.context;
    await this.#reader.read();
    state.offset = this.#reader.offset;
    // After a compaction, growth is counted afresh.
    if (state.context.base !== base && state.naming.last) state.naming.last.percentage = undefined;
    this.regroup();
    return true;
  }

  regroup(): void {
    this.state.topics = topicsOf(this.state.context, this.state.topics);
  }

  #newReader(): TranscriptReader {
    return new TranscriptReader(this.state.transcript, new Segmenter(this.state.context), this.state.offset);
  }
}

/** Searches backwards for the last compaction, since nothing before it is in the context. */
function startOfContext(transcript: string): Pick<TopicState, "offset" | "context"> {
  const size = statIfExists(transcript)?.size ?? 0;
  const floor = Math.max(0, size - MAX_LOOKBACK);
  const buffer = Buffer.allocUnsafe(MB / 4);
  for (let end = size; end > floor + BOUNDARY.length; end -= buffer.length - BOUNDARY.length) {
    const start = Math.max(floor, end - buffer.length);
    const found = readInto(transcript, start, buffer.subarray(0, end - start)).lastIndexOf(BOUNDARY);
    if (found !== -1) return { offset: start + found, context: emptyContext("summary") };
  }
  return { offset: floor, context: emptyContext(floor === 0 ? "setup" : "earlier") };
}
