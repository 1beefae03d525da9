import { asString, type JsonObject } from "#core/text/json.ts";
import type { TranscriptEvent } from "#core/transcript/events.ts";
import { isRequest } from "#core/transcript/user-text.ts";

export function opensTurn(event: TranscriptEvent): boolean {
  return event.kind === "plan" || (event.kind === "words" && isRequest(event));
}

export type InTurn<T> = T & { turn: number };

/** A prompt follows one of the last records of a turn, so only those are remembered. */
const LAST_RECORDS = 8;

/**
 * Numbers a session's turns, and tells which the user rewound. No record marks a rewind: a prompt just follows an
 * earlier turn than the last. A parent that is not known, as across a compaction, counts as the last turn's.
 */
export class Turns {
  /** 0 before the first prompt. */
  current = 0;
  readonly #startedAt: string[] = [""];
  readonly #rewound = new Set<number>();
  readonly #promptless = new Set<number>();
  readonly #turnOf = new Map<string, number>();
  readonly #latest: string[] = [];

  /** Places a record of the main thread. For a prompt that rewinds, it gives the first turn that is undone. */
  place(record: JsonObject, isPrompt: boolean): number | undefined {
    if (typeof record.undoes === "number") return this.#undo(record.undoes, asString(record.timestamp));
    const isRoot = record.parentUuid === null && record.type !== "system";
    const parent = isRoot ? `start of ${asString(record.sessionId)}` : asString(record.parentUuid);
    const after = (parent === undefined ? undefined : this.#turnOf.get(parent)) ?? this.current;
    const undone = isPrompt && after < this.current ? after + 1 : undefined;
    if (parent !== undefined && (isPrompt || isRoot)) this.#turnOf.set(parent, after);
    if (isPrompt) {
      for (const uuid of this.#latest.splice(0)) this.#turnOf.set(uuid, this.current);
      for (let turn = after + 1; turn <= this.current; turn++) this.#rewound.add(turn);
      this.current = this.#startedAt.push(asString(record.timestamp) ?? "") - 1;
    }
    const uuid = asString(record.uuid);
    if (uuid && !isPrompt && after < this.current) this.#turnOf.set(uuid, after);
    else if (uuid && this.#latest.push(uuid) > LAST_RECORDS) this.#latest.shift();
    return undone;
  }

  /** Other agents do mark a rewind, with the number of prompts. What follows it gets a turn with no prompt. */
  #undo(prompts: number, time = ""): number {
    let turn = this.current;
    for (let left = prompts; left > 0 && turn > 0; turn--) {
      if (!this.#rewound.has(turn) && !this.#promptless.has(turn)) left--;
      this.#rewound.add(turn);
    }
    this.current = this.#startedAt.push(time) - 1;
    this.#promptless.add(this.current);
    return turn + 1;
  }

  /** For a subagent's record, which stands apart from the main thread. */
  during(time: string | undefined): number {
    return time ? this.#startedAt.findLastIndex((start) => start <= time) : this.current;
  }

  isRewound(turn: number): boolean {
    return this.#rewound.has(turn);
  }

  /** The items whose turn still counts, in order of time where subagents have added theirs afterwards. */
  standing<T extends InTurn<object>>(items: readonly T[]): T[] {
    return items.filter(({ turn }) => !this.#rewound.has(turn)).sort((a, b) => a.turn - b.turn);
  }
}
