import { basename, dirname, join } from "node:path";
import { listFolder, readRange, statIfExists } from "#core/files/read.ts";
import { KB } from "#core/text/units.ts";
import { type Listener, type ReadOptions, TranscriptReader } from "#core/transcript/reader.ts";
import { readTaskFiles } from "#core/transcript/task-list.ts";
import { Collector } from "./collector.ts";
import type { Digest } from "./digest.ts";

/** Digests a session with its subagents and task files. Asked again, it reads only what is new. */
export class SessionReader {
  readonly #path: string;
  readonly #taskList?: string;
  readonly #collector = new Collector();
  readonly #main: TranscriptReader;
  readonly #subagents = new Map<string, TranscriptReader>();
  #turn: Promise<unknown> = Promise.resolve();

  /** `taskList` names the list that the session shares with others. */
  constructor(path: string, taskList?: string) {
    this.#path = path;
    this.#taskList = taskList;
    this.#main = new TranscriptReader(path, this.#collector);
  }

  /** Callers take turns, since each goes on from where the last one stopped. */
  digest(options?: ReadOptions): Promise<Digest> {
    const read = () => this.#read(options);
    const digest = this.#turn.then(read, read);
    this.#turn = digest;
    return digest;
  }

  async #read(options?: ReadOptions): Promise<Digest> {
    await this.#main.read(options);
    const id = this.#collector.sessionId ?? sessionIdOf(this.#path);
    const aside: Listener = {
      record: (record, events) => this.#collector.record({ ...record, isSidechain: true }, events),
      isBodyNeeded: this.#collector.isBodyNeeded,
    };
    for (const path of subagentFiles(this.#path, id)) {
      const reader = this.#subagents.get(path) ?? new TranscriptReader(path, aside);
      this.#subagents.set(path, reader);
      await reader.read();
    }
    this.#collector.tasks.absorb(readTaskFiles(this.#taskList ?? id));
    const skipped = [this.#main, ...this.#subagents.values()].reduce((sum, reader) => sum + reader.skippedLines, 0);
    return this.#collector.digest(id, skipped);
  }
}

export function sessionIdOf(transcript: string): string {
  return basename(transcript, ".jsonl");
}

export function isSubagentFile(name: string): boolean {
  return name.startsWith("agent-") && name.endsWith(".jsonl");
}

/** Since 2.1 they are in a folder named for the session. Before, they lay beside it, among other sessions'. */
export function subagentFiles(transcript: string, id: string): string[] {
  const folder = dirname(transcript);
  const beside = listFolder(folder)
    .filter(isSubagentFile)
    .map((name) => join(folder, name))
    .filter((path) => path !== transcript && readRange(path, 0, 4 * KB).includes(`"sessionId":"${id}"`));
  return [...beside, ...filesUnder(join(folder, sessionIdOf(transcript), "subagents"), 3)];
}

function filesUnder(folder: string, depth: number): string[] {
  return listFolder(folder).flatMap((name) => {
    const path = join(folder, name);
    if (isSubagentFile(name)) return path;
    return depth > 0 && statIfExists(path)?.isDirectory() ? filesUnder(path, depth - 1) : [];
  });
}
