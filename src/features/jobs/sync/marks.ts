// Which jobs' files have changed, without reading them all.

import { join } from "node:path";
import { hasSettled, statIfExists } from "#core/files/read.ts";
import { readState, writeState } from "#core/files/store.ts";
import { shortHash } from "#core/platform/hash.ts";
import type { Project } from "#core/project/project.ts";
import type { Board } from "../board.ts";

export const markOfJob = (text: string): string => shortHash(text, 16);

/** The marks of a board's files, remembered by their times. */
export class FileMarks {
  readonly #path: string;
  readonly #known: Map<string, [changedAt: number, mark: string]>;
  #news = 0;

  constructor({ stateDir }: Project) {
    this.#path = join(stateDir, "job-marks.json");
    this.#known = new Map(readState<{ files: [string, [number, string]][] }>(this.#path)?.files);
  }

  /** `undefined` for a file that can't be read as text. */
  of(board: Board, id: string): string | undefined {
    const changedAt = statIfExists(board.pathOf(id))?.ctimeMs;
    const known = this.#known.get(id);
    if (changedAt === undefined) return undefined;
    if (known?.[0] === changedAt) return known[1];
    try {
      const mark = markOfJob(board.textOf(id) ?? "");
      if (hasSettled(changedAt)) {
        this.#known.set(id, [changedAt, mark]);
        this.#news++;
      }
      return mark;
    } catch {
      return undefined; // Reading it as a job names the cause.
    }
  }

  /** A few files are read again sooner than this is written. */
  keep(): void {
    if (this.#news > 20) writeState(this.#path, { files: [...this.#known] }, { durable: false });
    this.#news = 0;
  }
}
