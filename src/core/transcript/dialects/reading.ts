import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { readPieces } from "#core/files/json-pieces.ts";
import { type LineSink, readLines } from "#core/files/lines.ts";
import { listFolder, readIfExists, readRange, statIfExists } from "#core/files/read.ts";
import type { OtherAgent } from "#core/platform/agents.ts";
import { sha256 } from "#core/platform/hash.ts";
import { upwards } from "#core/platform/paths.ts";
import { allKnownRoots } from "#core/project/known-roots.ts";
import { asObject, type JsonObject, parseObject } from "#core/text/json.ts";
import { KB } from "#core/text/units.ts";
import type { Listener, ReadOptions } from "../reader.ts";
import { parseRecords } from "../records.ts";
import { CodexDialect } from "./codex.ts";
import { type Dialect, Teller } from "./dialect.ts";
import type { Format } from "./format.ts";
import { GeminiDialect } from "./gemini.ts";
import { OpenCodeDialect } from "./opencode.ts";

/** Reads a log of another agent, for the one transcript reader. */
export class DialectReading {
  skipped = 0;
  readonly #path: string;
  readonly #format: Format;
  readonly #dialect: Dialect;
  #line = 0;
  #hasBegun = false;
  /** A line without its end has been read, and must not be read again once it has one. */
  #isAhead = false;

  constructor(path: string, agent: OtherAgent, format: Format, listener: Listener) {
    this.#path = path;
    this.#format = format;
    const teller = new Teller(agent, (record, events) => listener.record(record, events, this.#line));
    const dialects = {
      codex: () => new CodexDialect(teller),
      gemini: () => new GeminiDialect(teller, (hash) => geminiFolder(path, hash)),
      opencode: () => new OpenCodeDialect(teller),
    };
    this.#dialect = dialects[agent]();
  }

  /** Gives the offset from which to go on. */
  async read(from: number, { until, progress, onlyKeyLines }: ReadOptions): Promise<number> {
    const take = (record: JsonObject | undefined) => {
      if (!record || !this.#dialect.read(record)) this.skipped++;
    };
    let offset = from;
    if (this.#format.isOneObject) {
      if (statIfExists(this.#path)?.size !== from) offset = await readPieces(this.#path, "messages", take, progress);
    } else {
      const sink: LineSink = {
        line: (bytes, complete) => {
          const isRead = this.#isAhead;
          if (complete) [this.#line, this.#isAhead] = [this.#line + 1, false];
          if (isRead || (onlyKeyLines && !this.#dialect.isKey?.(bytes))) return;
          const { records, damaged } = parseRecords(bytes.toString());
          if (damaged && !complete) return;
          if (damaged) this.skipped++;
          this.#isAhead = !complete;
          records.forEach(take);
        },
        oversized: () => void this.skipped++,
      };
      if (!this.#hasBegun) await this.#begin(from, sink);
      offset = await readLines(this.#path, from, { ...sink, progress }, until);
    }
    this.#dialect.pause?.();
    return offset;
  }

  /** The first line says where the session ran. A rewound Codex thread goes on in a new file, after a part of the old one. */
  async #begin(from: number, sink: LineSink): Promise<void> {
    this.#hasBegun = true;
    const first = firstRecord(this.#path);
    const earlier = from === 0 ? earlierParts(this.#path, first) : [];
    if (first && (from > 0 || earlier.length > 0)) this.#dialect.read(first);
    for (const { path, bytes } of earlier) await readLines(path, 0, sink, bytes);
    [this.#line, this.#isAhead] = [0, false];
  }
}

function firstRecord(path: string): JsonObject | undefined {
  const head = readRange(path, 0, 128 * KB);
  return parseObject(head.toString("utf8", 0, head.indexOf("\n") + 1).trim());
}

const MAX_REWINDS = 200;

/** Oldest first. */
function earlierParts(log: string, first: JsonObject | undefined): { path: string; bytes: number }[] {
  const parts: { path: string; bytes: number }[] = [];
  let names: string[] | undefined;
  const root = [...upwards(dirname(log))].slice(0, 4).find((folder) => basename(folder) === "sessions");
  for (let record = first; parts.length < MAX_REWINDS; ) {
    const { thread_id: thread, end_byte_offset: bytes } = asObject(asObject(record?.payload).history_base);
    if (typeof thread !== "string" || typeof bytes !== "number" || !(bytes >= 0)) break;
    names ??= root ? readdirSync(root, { recursive: true, encoding: "utf8" }) : listFolder(dirname(log));
    const name = names.find((each) => each.endsWith(`${thread}.jsonl`));
    const path = name && join(root ?? dirname(log), name);
    if (!path || path === log || parts.some((part) => part.path === path)) break;
    parts.unshift({ path, bytes: Math.floor(bytes) });
    record = firstRecord(path);
  }
  return parts;
}

/** Its log names the project only by a hash. The store has the path beside it, in the later releases. */
function geminiFolder(log: string, hash: string): string | undefined {
  const noted = readIfExists(join(dirname(dirname(log)), ".project_root"))?.trim();
  return noted || [...upwards(process.cwd()), ...allKnownRoots()].find((folder) => sha256(folder) === hash);
}
