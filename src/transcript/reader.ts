import { asString, type JsonObject } from "../platform/json.ts";
import { readLines } from "../platform/lines.ts";
import { eventsOf, type TranscriptEvent } from "./events.ts";
import { parseRecords } from "./records.ts";

export interface Listener {
  record(record: JsonObject, events: TranscriptEvent[]): void;
}

export interface ReadOptions {
  until?: number;
  progress?: (position: number) => void;
}

/** The one transcript reader. Each `read` hands its listener the records added since the last. */
export class TranscriptReader {
  /** Lines that were torn, not JSON, or over the size limit. */
  skippedLines = 0;
  offset: number;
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
    const { records, damaged } = parseRecords(bytes.toString());
    if (damaged && complete) this.skippedLines++;
    for (const record of records) {
      const uuid = asString(record.uuid);
      if (uuid && this.#seen.has(uuid)) continue;
      if (uuid) this.#seen.add(uuid);
      this.#listener.record(record, eventsOf(record));
    }
  }
}
