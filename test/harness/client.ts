import { existsSync, symlinkSync } from "node:fs";

import { join } from "node:path";
import { ScriptedModel, type Step } from "./model.ts";
import { CHECKOUT, type RunOptions, type Sandbox, type Started, until } from "./sandbox.ts";

const PACKAGE = `@anthropic-ai/claude-code-${process.platform}-${process.arch}`;
export const CLIENT = join(
  CHECKOUT,
  "test/e2e/node_modules",
  PACKAGE,
  process.platform === "win32" ? "claude.exe" : "claude",
);
export const API_KEY = "not-a-key-only-for-the-scripted-model";

export interface Outcome {
  session_id: string;
  result: string;
  is_error: boolean;
  permission_denials: { tool_name: string }[];
}

/** Lets the agent work freely, so that a test is about Handover and not about permissions. */
export const FREE_HAND = ["--allowedTools", "Bash,Edit,Write"];

export const TASK_TOOLS = { env: { CLAUDE_CODE_ENABLE_TODO_TOOLS: "1" } };

/** The real Claude Code from npm, in a sandbox, talking to a scripted model. */
export class Client {
  readonly model: ScriptedModel;
  readonly #box: Sandbox;

  private constructor(box: Sandbox, model: ScriptedModel) {
    this.#box = box;
    this.model = model;
  }

  static async create(box: Sandbox): Promise<Client> {
    if (!existsSync(CLIENT)) throw new Error(`The client is not at ${CLIENT}. Run \`npm run client\`.`);
    const model = new ScriptedModel();
    box.onDispose(() => model.close());
    Object.assign(box.env, {
      ANTHROPIC_BASE_URL: await model.listen(),
      ANTHROPIC_API_KEY: API_KEY,
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
      DISABLE_AUTOUPDATER: "1",
    });
    return new Client(box, model);
  }

  /** Lets the daemon find the client from npm as `claude`. */
  putOnPath(): void {
    symlinkSync(CLIENT, join(this.#box.bin, "claude"));
  }

  /** A subcommand such as `plugin validate`. */
  command(...args: string[]): Promise<string> {
    return this.#box.check(CLIENT, args);
  }

  /** One prompt in a new session, or with `--continue` in the last. */
  async ask(prompt: string, steps: Step[] = [], flags: string[] = [], options?: RunOptions): Promise<Outcome> {
    this.model.script(...steps);
    const { stdout, stderr } = await this.#box.run(CLIENT, ["-p", prompt, ...printFlags("json"), ...flags], options);
    if (!stdout.startsWith("{")) throw new Error(`The client gave no result:\n${stdout}${stderr}`);
    return JSON.parse(stdout);
  }

  /** Plays the steps, and kills the client while it waits for one more reply, so that no hook runs. */
  async askAndKill(
    prompt: string,
    steps: Step[],
    flags: string[] = [],
    ready: () => unknown = () => true,
    options?: RunOptions,
  ): Promise<void> {
    let waiting = false;
    this.model.script(...steps, () => {
      waiting = true;
      return { hang: true };
    });
    const { child, done } = this.#box.start(CLIENT, ["-p", prompt, ...printFlags("json"), ...flags], options);
    child.stdin.end();
    await until("the script to end", () => waiting);
    await new Promise((wake) => setTimeout(wake, 500)); // The client writes its transcript in batches.
    await until("the moment to kill", ready);
    child.kill("SIGKILL");
    await done;
  }

  /** One process for several prompts, as `/clear` needs. */
  open(flags: string[] = [], options?: RunOptions): Conversation {
    const args = ["-p", "--input-format", "stream-json", "--verbose", ...printFlags("stream-json"), ...flags];
    return new Conversation(this.#box.start(CLIENT, args, options), this.model);
  }
}

function printFlags(format: string): string[] {
  return ["--permission-mode", "manual", "--output-format", format];
}

export class Conversation {
  output = "";
  readonly #process: Started;
  readonly #model: ScriptedModel;

  constructor(process: Started, model: ScriptedModel) {
    this.#process = process;
    this.#model = model;
    process.child.stdout.on("data", (chunk: Buffer) => {
      this.output += chunk;
    });
  }

  say(prompt: string, ...steps: Step[]): Promise<Outcome> {
    this.#model.script(...steps);
    return this.send(prompt);
  }

  /** Leaves the script as it is, for when several clients share the model. */
  send(prompt: string): Promise<Outcome> {
    const results = () =>
      this.output
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line))
        .filter(({ type }) => type === "result");
    const before = results().length;
    this.#process.child.stdin.write(
      `${JSON.stringify({ type: "user", message: { role: "user", content: prompt } })}\n`,
    );
    return until(`the answer to "${prompt}"`, () => results()[before]);
  }

  async close(): Promise<void> {
    this.#process.child.stdin.end();
    await this.#process.done;
  }
}
