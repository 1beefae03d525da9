import { isAscii } from "node:buffer";
import { readLines } from "#core/files/lines.ts";
import { asString, type JsonObject } from "#core/text/json.ts";
import { eventsOf, type TranscriptEvent } from "./events.ts";
import { parseRecords } from "./records.ts";
import { skim } from "./skim.ts";

export interface Listener {
  record(record: JsonObject, events: TranscriptEvent[], line: number): void;
  /** A listener that has this gets skimmed records: no bookkeeping, no thinking, and only these results' bodies. */
  isBodyNeeded?: (callId: string) => boolean;
}

/** The first lines say where the session ran, whatever their type. */
const UNSKIMMED_LINES = 10;

export interface ReadOptions {
  until?: number;
  progress?: (position: number) => void;
}

/** The one transcript reader. Each `read` hands its listener the records added since the last. */
export class TranscriptReader {
  /** Lines that were torn, not JSON, or over the size limit. */
  skippedLines = 0;
  offset: number;
  #lines = 0;
  readonly #path: string;
  readonly #listener: Listener;
  /** Resuming and compacting can append earlier records again. */
  readonly #seen = new Set<string>();

  constructor(path: string, listener: Listener, offset = 0) {
    this.#path = path;
    this.#listener = listener;
    this.offset = offset;
  }

  async read({ until, progress }: ReadOptions = {}): Promise<void> {
    const line = (bytes: Buffer, complete: boolean) => this.#line(bytes, complete);
    const oversized = () => void this.skippedLines++;
    this.offset = await readLines(this.#path, this.offset, { line, oversized, progress }, until);
  }

  #line(bytes: Buffer, complete: boolean): void {
    const { isBodyNeeded } = this.#listener;
    if (complete) this.#lines++;
    const skimmed = isBodyNeeded && complete && this.#lines > UNSKIMMED_LINES ? skim(bytes, isBodyNeeded) : undefined;
    const { records, damaged } = skimmed
      ? { records: skimmed, damaged: false }
      : parseRecords(bytes.toString(isAscii(bytes) ? "latin1" : "utf8"));
    if (damaged && complete) this.skippedLines++;
    for (const record of records) {
      const uuid = asString(record.uuid);
      if (uuid && this.#seen.has(uuid)) continue;
      if (uuid) this.#seen.add(uuid);
      this.#listener.record(record, eventsOf(record), this.#lines + (complete ? 0 : 1));
    }
  }
}
