import { isAscii } from "node:buffer";
import { readLines } from "#core/files/lines.ts";
import { asString, type JsonObject } from "#core/text/json.ts";
import { type Format, formatOf } from "./dialects/format.ts";
import type { DialectReading } from "./dialects/reading.ts";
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
  /** In another agent's log, passes over all but the user's words, edits and plans. */
  onlyKeyLines?: boolean;
}

/** The one transcript reader, for any agent's. Each `read` hands its listener the records added since the last. */
export class TranscriptReader {
  /** Lines that were torn, not JSON, or over the size limit. */
  skippedLines = 0;
  offset: number;
  #lines = 0;
  #format?: Format;
  #other?: DialectReading;
  readonly #path: string;
  readonly #listener: Listener;
  /** Resuming and compacting can append earlier records again. */
  readonly #seen = new Set<string>();

  constructor(path: string, listener: Listener, offset = 0) {
    this.#path = path;
    this.#listener = listener;
    this.offset = offset;
  }

  async read(options: ReadOptions = {}): Promise<void> {
    const { until, progress } = options;
    // A file that is still empty says nothing of its format.
    const format = (this.offset > 0 && this.#format) || formatOf(this.#path);
    this.#format = format;
    if (format.agent !== "claude") {
      const { DialectReading } = await import("./dialects/reading.ts");
      this.#other ??= new DialectReading(this.#path, format.agent, format, this.#listener);
      this.offset = await this.#other.read(this.offset, options);
      this.skippedLines = this.#other.skipped;
      return;
    }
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
