import { appendFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { readLines } from "#core/files/lines.ts";
import { withLock } from "#core/files/lock.ts";
import { readRange, statIfExists } from "#core/files/read.ts";
import { refuseNewer } from "#core/platform/errors.ts";
import { projectState, type StateFile } from "#core/state/store.ts";
import { KB } from "#core/text/units.ts";
import {
  type Happening,
  isIntact,
  LEDGER_VERSION,
  type LedgerEvent,
  type Link,
  readEvent,
  START,
  seal,
} from "./event.ts";

/** An append-only file of events. A second file holds the last link, since a chain cannot show that its end is gone. */
export class Ledger {
  readonly path: string;
  readonly #head: StateFile<Link>;

  constructor(folder: string) {
    this.path = join(folder, "ledger.jsonl");
    this.#head = projectState({ stateDir: folder, root: folder }, "ledger-head");
  }

  get head(): Link {
    return this.#head.read() ?? START;
  }

  /** Reads only the end of the file. With nothing to append, it still repairs a torn write. */
  append(happenings: readonly Happening[]): Promise<void> {
    return withLock(this.path, () => {
      const { last, repair } = this.#settleEnd();
      let link = last;
      const at = new Date().toISOString();
      const lines = [...repair, ...happenings].map((happening) => {
        const { line, ...next } = seal(happening, link, at);
        link = next;
        return line;
      });
      if (lines.length === 0) return;
      appendFileSync(this.path, lines.join(""), { flush: true, mode: 0o600 });
      this.#head.write(link);
    });
  }

  /** Each whole line, oldest first. */
  async eachLine(take: (line: string) => void): Promise<void> {
    if (!statIfExists(this.path)) return;
    await readLines(this.path, 0, {
      line: (bytes, complete) => complete && take(bytes.toString()),
      oversized: () => take(""),
    });
  }

  async events(keep: (line: string) => boolean = () => true): Promise<LedgerEvent[]> {
    const events: LedgerEvent[] = [];
    await this.eachLine((line) => {
      const event = keep(line) && readEvent(line);
      if (!event) return;
      refuseNewer(this.path, event.version, LEDGER_VERSION);
      events.push(event);
    });
    return events;
  }

  get isTorn(): boolean {
    return this.#end().torn.length > 0;
  }

  #settleEnd(): { last: Link; repair: Happening[] } {
    const { size, lastLine, torn } = this.#end();
    const lacksOnlyLineEnd = isIntact(torn.toString());
    const event = readEvent(lacksOnlyLineEnd ? torn.toString() : lastLine);
    refuseNewer(this.path, event?.version, LEDGER_VERSION);
    const isCut = torn.length > 0 && !lacksOnlyLineEnd;
    const [found, head] = [event ?? START, this.head];
    // Where events are missing, the chain goes on from the head, so that the gap stays visible.
    const last = found.seq > head.seq || (isCut && found.seq === head.seq - 1) ? found : head;

    if (lacksOnlyLineEnd) appendFileSync(this.path, "\n");
    if (!isCut) return { last, repair: [] };
    this.#head.write({ seq: last.seq, hash: last.hash }, { durable: true });
    truncateSync(this.path, size - torn.length);
    return { last, repair: [{ type: "repair", text: `Removed ${torn.length} bytes of a write that was cut short` }] };
  }

  #end(): { size: number; lastLine: string; torn: Buffer } {
    const size = statIfExists(this.path)?.size ?? 0;
    for (let window = 8 * KB; ; window *= 8) {
      const bytes = size > 0 ? readRange(this.path, Math.max(0, size - window), window) : Buffer.alloc(0);
      const end = bytes.lastIndexOf("\n");
      const start = end > 0 ? bytes.lastIndexOf("\n", end - 1) : -1;
      if (start !== -1 || window >= size)
        return { size, lastLine: bytes.toString("utf8", start + 1, Math.max(0, end)), torn: bytes.subarray(end + 1) };
    }
  }
}
