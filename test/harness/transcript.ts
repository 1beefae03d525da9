import { randomUUID } from "node:crypto";
import { join } from "node:path";
import type { Sandbox } from "./sandbox.ts";

/** Writes a session as the client would. */
export class Transcript {
  readonly records: object[] = [];
  readonly id: string;
  /** The record that the next one follows. Set it back to rewind. */
  parent: string | null = null;
  tokens = 20_000;
  branch?: string;
  readonly #common: { cwd: string };
  #time: number;
  /** From one record to the next. With 0, each has the time at which it is added. */
  readonly #step: number;

  constructor(cwd: string, { id = randomUUID() as string, minutesAgo = 60, step = 100, ...common } = {}) {
    this.id = id;
    this.#step = step;
    this.#common = { cwd, sessionId: id, version: "2.1.353", gitBranch: "main", isSidechain: false, ...common } as {
      cwd: string;
    };
    this.#time = Date.now() - minutesAgo * 60_000;
  }

  add(record: object): this {
    const uuid = randomUUID();
    this.#time = this.#step ? this.#time + this.#step : Math.max(Date.now(), this.#time + 1);
    this.records.push({
      parentUuid: this.parent,
      ...this.#common,
      ...(this.branch && { gitBranch: this.branch }),
      ...record,
      uuid,
      timestamp: new Date(this.#time).toISOString(),
    });
    this.parent = uuid;
    return this;
  }

  user(content: unknown, extra: object = {}): this {
    return this.add({ type: "user", message: { role: "user", content }, ...extra });
  }

  assistant(block: object, extra: object = {}): this {
    const usage = { input_tokens: 10, cache_read_input_tokens: this.tokens - 10, output_tokens: 5 };
    return this.add({
      message: { id: randomUUID(), model: "claude-test", role: "assistant", content: [block], usage },
      type: "assistant",
      ...extra,
    });
  }

  answer(text: string): this {
    return this.assistant({ type: "text", text });
  }

  tool(name: string, input: object, { text = "ok", error = false, details = {} as unknown } = {}): this {
    const id = `toolu_${randomUUID()}`;
    this.assistant({ type: "tool_use", id, name, input });
    return this.user([{ tool_use_id: id, type: "tool_result", content: text, is_error: error }], {
      toolUseResult: details,
    });
  }

  edit(path: string, details: object = {}): this {
    const file_path = `${this.#common.cwd}/${path}`;
    return this.tool("Edit", { file_path }, { details: { filePath: file_path, ...details } });
  }

  bash(command: string, text = "", error = false): this {
    return this.tool("Bash", { command }, { text, error });
  }

  todos(tasks: Record<string, string>): this {
    return this.tool("TodoWrite", { todos: Object.entries(tasks).map(([content, status]) => ({ content, status })) });
  }

  compact(summary: string): this {
    this.parent = null;
    return this.add({ type: "system", subtype: "compact_boundary" }).user(summary, { isCompactSummary: true });
  }

  get text(): string {
    return this.records.map((record) => `${JSON.stringify(record)}\n`).join("");
  }

  /** Puts it where the client would, and returns the path. */
  store(box: Sandbox): string {
    const folder = this.#common.cwd.replace(/[^A-Za-z0-9]/g, "-");
    return box.write(join(box.home, ".claude/projects", folder, `${this.id}.jsonl`), this.text);
  }
}
