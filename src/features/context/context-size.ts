import { statIfExists } from "#core/files/read.ts";
import { KB, MB } from "#core/text/units.ts";
import { type Listener, TranscriptReader } from "#core/transcript/reader.ts";

const WINDOWS = [256 * KB, 8 * MB];

/** The size of a session's context at its last reply. It starts at the transcript's end, and then reads what is new. */
export class ContextGauge {
  readonly path: string;
  #tokens?: number;
  #reader?: TranscriptReader;
  readonly #listener: Listener = {
    record: (record, events) => {
      for (const event of record.isSidechain === true ? [] : events) {
        if (event.kind === "usage") this.#tokens = event.tokens;
        else if (event.kind === "compaction") this.#tokens = 0;
      }
    },
    isBodyNeeded: () => false,
  };

  constructor(path: string) {
    this.path = path;
  }

  async tokens(): Promise<number> {
    const size = statIfExists(this.path)?.size ?? 0;
    if (this.#reader && size > this.#reader.offset) await this.#reader.read({ until: size });
    for (const window of this.#reader || size === 0 ? [] : WINDOWS) {
      this.#reader = new TranscriptReader(this.path, this.#listener, Math.max(0, size - window));
      await this.#reader.read({ until: size });
      if (this.#tokens !== undefined || size <= window) break;
    }
    return this.#tokens ?? 0;
  }
}
