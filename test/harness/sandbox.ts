import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { listProcesses, type Process } from "./processes.ts";

export const CHECKOUT = resolve(import.meta.dirname, "../..");
export const CLI = join(CHECKOUT, "dist/cli.cjs");
/** Loads a package of test/e2e, which is there only after `npm run client`. */
export const requireForE2e = createRequire(join(CHECKOUT, "test/e2e/package.json"));

const IS_WINDOWS = process.platform === "win32";
/** All that a sandboxed process finds on PATH. `claude` is never among them. */
const TOOLS =
  "git sh bash env cat ls rm mv cp mkdir sleep head tail grep sed tr uname dirname basename true false tar gzip npm".split(
    " ",
  );
const HOST_PATH = (process.env.PATH ?? "").split(delimiter);
const HOST_TEMP = tmpdir();

export interface RunOptions {
  cwd?: string;
  input?: string | Buffer;
  env?: Record<string, string>;
}

export interface Result {
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface Started {
  child: ChildProcessWithoutNullStreams;
  done: Promise<Result>;
}

/** Runs a command of ours without starting a process, or gives `undefined` if it cannot. */
export type Shortcut = (command: {
  args: readonly string[];
  cwd: string;
  env: Record<string, string>;
  input: string;
}) => Promise<Result> | undefined;

/** As much of node-pty's process as is used. */
export interface Pty {
  write(keys: string): void;
  onData(listener: (output: string) => void): void;
}

/**
 * A scratch HOME with a project in it. It is the only way that tests, benchmarks and scripts start
 * a process (the linter sees to that), and it builds each environment from nothing.
 */
export class Sandbox {
  /** For `cli`, `json` and `save`. `handover` always starts a process. */
  static shortcut?: Shortcut;
  readonly base = realpathSync.native(mkdtempSync(join(HOST_TEMP, "handover-")));
  readonly home: string;
  readonly project: string;
  readonly bin = join(this.base, "bin");
  readonly env: Record<string, string>;
  readonly #running = new Set<Started>();
  readonly #cleanups: (() => unknown)[] = [];

  constructor({ home = "home", project = "shop" } = {}) {
    this.home = join(this.base, home);
    this.project = join(this.base, "work", project);
    const temp = join(this.base, "tmp");
    for (const folder of [this.home, this.project, this.bin, temp]) mkdirSync(folder, { recursive: true });
    this.env = {
      HOME: this.home,
      TMPDIR: temp,
      PATH: this.#toolPath(),
      TERM: "xterm-256color",
      LANG: "C.UTF-8",
      GIT_CONFIG_NOSYSTEM: "1",
      ...(IS_WINDOWS && { USERPROFILE: this.home, TEMP: temp, SystemRoot: process.env.SystemRoot ?? "C:\\Windows" }),
    };
    this.write(
      join(this.home, ".gitconfig"),
      "[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n[maintenance]\nauto = false\n",
    );
  }

  #toolPath(): string {
    const locate = (name: string) => HOST_PATH.map((folder) => join(folder, name)).find(existsSync);
    if (IS_WINDOWS) return [this.bin, dirname(process.execPath), dirname(locate("git.exe") ?? "")].join(delimiter);
    symlinkSync(process.execPath, join(this.bin, "node"));
    for (const tool of TOOLS) {
      const path = locate(tool);
      if (path) symlinkSync(path, join(this.bin, tool));
    }
    return this.bin;
  }

  /** Leaves stdin open. */
  start(file: string, args: readonly string[], { cwd = ".", env }: RunOptions = {}): Started {
    const child = spawn(file, args, { cwd: this.path(cwd), env: { ...this.env, ...env } });
    const [stdout, stderr]: [Buffer[], Buffer[]] = [[], []];
    child.stdout.on("data", (chunk: Buffer) => stdout.push(chunk));
    child.stderr.on("data", (chunk: Buffer) => stderr.push(chunk));
    child.stdin.on("error", () => undefined); // The process may exit without reading.
    const done = new Promise<Result>((fulfil, reject) => {
      child.on("error", reject);
      child.on("close", (code) =>
        fulfil({ code, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString() }),
      );
    }).finally(() => this.#running.delete(started));
    const started: Started = { child, done };
    this.#running.add(started);
    return started;
  }

  /** Under a pseudo-terminal, which hangs up when the sandbox is disposed of. */
  startOnTerminal(file: string, args: string[], size: { cols: number; rows: number }, cwd = "."): Pty {
    const pty = requireForE2e("node-pty").spawn(file, args, { ...size, cwd: this.path(cwd), env: { ...this.env } });
    let hasEnded = false;
    pty.onExit(() => {
      hasEnded = true;
    });
    this.onDispose(async () => {
      if (!hasEnded) pty.kill();
      await until(`${file} to end`, () => hasEnded, 3).catch(() => pty.kill("SIGKILL"));
    });
    return pty;
  }

  run(file: string, args: readonly string[], options: RunOptions = {}): Promise<Result> {
    const { child, done } = this.start(file, args, options);
    child.stdin.end(options.input);
    return done;
  }

  /** Its output, or an error if it fails. */
  async check(file: string, args: readonly string[], options?: RunOptions): Promise<string> {
    return outputOf([file, ...args], await this.run(file, args, options));
  }

  git(...args: string[]): Promise<string> {
    return this.check("git", args);
  }

  handover(args: readonly string[], options?: RunOptions): Promise<Result> {
    return this.run(process.execPath, [CLI, ...args], options);
  }

  /** The output of a command that must succeed. */
  cli(...args: string[]): Promise<string> {
    return this.succeed(args);
  }

  async succeed(args: readonly string[], { input = "", cwd = this.project } = {}): Promise<string> {
    const warm = Sandbox.shortcut?.({ args, cwd, env: this.env, input });
    return outputOf(["handover", ...args], await (warm ?? this.handover(args, { input, cwd })));
  }

  // biome-ignore lint/suspicious/noExplicitAny: callers assert on the shape
  async json(...args: string[]): Promise<any> {
    return JSON.parse(await this.cli(...args, "--json"));
  }

  save(change: object, ...flags: string[]): Promise<string> {
    return this.succeed(["save", ...flags], { input: JSON.stringify(change) });
  }

  /** Sends one event to the hook entry point, and flattens the answer. */
  async hook(input: object, env?: RunOptions["env"]): Promise<HookOutput> {
    const event = JSON.stringify({ cwd: this.project, ...input });
    const output = await this.check(process.execPath, [join(CHECKOUT, "launch.cjs"), "hook"], { input: event, env });
    return flattenHookOutput(output);
  }

  async initRepository(files: Record<string, string> = { "README.md": "# Shop\n" }): Promise<void> {
    await this.git("init", "--quiet");
    await this.commit("initial", files);
  }

  async commit(message: string, files: Record<string, string> = {}): Promise<void> {
    for (const [name, content] of Object.entries(files)) this.write(name, content);
    await this.git("add", "--all");
    await this.git("commit", "--quiet", "--allow-empty", "--message", message);
  }

  path(name: string): string {
    return resolve(this.project, name);
  }

  write(name: string, content: string | Buffer, mode?: number): string {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content, { mode });
    return this.path(name);
  }

  read(name: string): string {
    return readFileSync(this.path(name), "utf8");
  }

  exists(name: string): boolean {
    return existsSync(this.path(name));
  }

  /** Writes the user's Handover settings. */
  configure(settings: object): void {
    this.write(join(this.home, ".claude/handover/config.json"), JSON.stringify(settings));
  }

  /** The machine's processes. */
  processes(): Promise<Process[]> {
    return listProcesses((...args) => this.check("/bin/ps", args, { cwd: this.base }));
  }

  onDispose(cleanup: () => unknown): void {
    this.#cleanups.unshift(cleanup);
  }

  /** A statusline's daemon is no child of ours, so it is asked to stop. One may still be on its way up. */
  async #stopDaemon(): Promise<void> {
    const has = (name: string) => existsSync(join(this.home, ".claude/handover/statusline", name));
    if (has("starting")) await until("the daemon to start", () => !has("starting"), 3).catch(() => undefined);
    if (has("daemon.lock")) await this.handover(["daemon", "stop"]);
  }

  /** What runs in this sandbox or names it, such as a naming call, a hook's worker or the git of a killed command. */
  async #stragglers(): Promise<string[]> {
    const processes = IS_WINDOWS ? [] : await this.processes();
    const isHere = ({ command, folder }: Process) => command.includes(this.base) || folder?.startsWith(this.base);
    return processes.filter(isHere).map(({ command }) => command);
  }

  /** Waits until nothing is left that could write here. A process that stays is an error. */
  async settle(): Promise<void> {
    const isQuiet = async () => {
      await this.#stopDaemon();
      return (await this.#stragglers()).length === 0;
    };
    await until("background processes to end", isQuiet, 30).catch(async (cause) => {
      throw new Error(`Still running in ${this.base}:\n${(await this.#stragglers()).join("\n")}`, { cause });
    });
  }

  /** Ends the processes that this sandbox started, and no others. */
  async dispose(): Promise<void> {
    for (const cleanup of this.#cleanups) await cleanup();
    await Promise.all([...this.#running].map(({ child }) => child.kill("SIGKILL") && once(child, "exit")));
    await this.settle();
    rmSync(this.base, { recursive: true, force: true, maxRetries: 20, retryDelay: 100 });
  }
}

function outputOf(command: readonly string[], { code, stdout, stderr }: Result): string {
  if (code !== 0) throw new Error(`${command.join(" ")} exited with ${code}\n${stdout}${stderr}`);
  return stdout.trimEnd();
}

/** Waits until `probe` gives something other than `undefined`, `false` or empty text. */
export async function until<T>(what: string, probe: () => T | Promise<T>, seconds = 60): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; ) {
    const value = await probe();
    if (value) return value;
    await new Promise((wake) => setTimeout(wake, 50));
  }
  throw new Error(`Gave up waiting for ${what}`);
}

export type HookOutput = Partial<Record<"notice" | "context" | "decision" | "reason", string>>;

export function flattenHookOutput(output: string): HookOutput {
  const { systemMessage: notice, hookSpecificOutput: specific = {} } = JSON.parse(output || "{}");
  return {
    notice,
    context: specific.additionalContext,
    decision: specific.permissionDecision,
    reason: specific.permissionDecisionReason,
  };
}
