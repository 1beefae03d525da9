import { type StdioOptions, spawn, spawnSync } from "node:child_process";
import { closeSync, fstatSync, openSync, readSync, unlinkSync } from "node:fs";
import { devNull, tmpdir } from "node:os";
import { join } from "node:path";
import { HandoverError, hasCode } from "#core/platform/errors.ts";
import { printable } from "#core/text/text.ts";
import { formatBytes, MB, MINUTE, SECOND } from "#core/text/units.ts";

export interface GitOptions {
  input?: string | Buffer;
  env?: NodeJS.ProcessEnv;
  /** Only a commit on the user's branch runs the user's hooks. */
  hooks?: boolean;
  /** Settings for this run, as `key=value`. */
  config?: readonly string[];
  /** In a process group of its own, which a signal to ours does not reach. It has no terminal. */
  detached?: boolean;
  /** The exit code 1 is an answer too, as after a merge with conflicts. */
  mayDiffer?: boolean;
  maxBytes?: number;
  timeout?: number;
}

// Windows would otherwise prefer a git.exe that a cloned repository has in its root.
if (process.platform === "win32") process.env.NoDefaultCurrentDirectoryInExePath = "1";

/** For `detached`. A person at a terminal can give a passphrase, or press Ctrl-C. Under a client, nothing may prompt on its screen. */
export const isUnwatched = (): boolean => process.platform !== "win32" && !process.stderr.isTTY;

/** Git ran, and said no. */
export class GitError extends HandoverError {}

/** Set when we run inside a git hook or a merge; they would point git away from the project. */
const INHERITED_LOCATIONS = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX)$/;

/** With `submodule.recurse`, a search of untracked files is refused, and a reset reaches into submodules. */
const UNATTENDED = [`core.hooksPath=${devNull}`, "submodule.recurse=false"];

function environment({ env, hooks }: GitOptions): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !INHERITED_LOCATIONS.test(name));
  // The user's hooks would inherit literal pathspecs, and their own patterns would stop matching.
  const ours = hooks ? {} : { GIT_OPTIONAL_LOCKS: "0", GIT_LITERAL_PATHSPECS: "1" };
  return { ...Object.fromEntries(inherited), GIT_TERMINAL_PROMPT: "0", ...ours, ...env };
}

/** Runs git with no shell. Reads take no `index.lock`, and paths are never patterns. */
export function gitBytes(cwd: string, args: readonly string[], options: GitOptions = {}): Promise<Buffer> {
  const { input, hooks, detached, maxBytes = 256 * MB, timeout = 5 * MINUTE } = options;
  const settings = ["core.quotePath=false", ...(hooks ? [] : UNATTENDED), ...(options.config ?? [])];
  const config = settings.flatMap((setting) => ["-c", setting]);
  return new Promise((resolve, reject) => {
    // A hook may leave a job in the background. That would hold a pipe open, and die when we close it.
    const files = hooks ? outputFiles() : undefined;
    const stdio: StdioOptions = ["pipe", ...(files ?? (["pipe", "pipe"] as const))];
    const child = spawn("git", [...config, ...args], {
      cwd,
      env: environment(options),
      windowsHide: true,
      detached,
      stdio,
    });
    const timer = setTimeout(
      () => stop(new GitError(`git ${args[0]} did not finish in ${timeout / SECOND} s.`)),
      timeout,
    );
    const [stdout, stderr]: [Buffer[], Buffer[]] = [[], []];
    let size = 0;
    function stop(error: Error): void {
      clearTimeout(timer);
      if (detached && child.pid && child.exitCode === null && !child.signalCode) process.kill(-child.pid);
      else child.kill();
      reject(error);
    }
    child.stdout?.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size <= maxBytes) stdout.push(chunk);
      else stop(new HandoverError(`The output of git ${args[0]} is over the limit of ${formatBytes(maxBytes)}.`));
    });
    child.stderr?.on("data", (chunk: Buffer) => stderr.push(chunk));
    child.on("error", (error) =>
      stop(hasCode(error, "ENOENT") ? new GitError(`git could not be started in ${cwd}. Is it on PATH?`) : error),
    );
    child.on("close", (code) => {
      clearTimeout(timer);
      for (const [index, file] of (files ?? []).entries()) (index === 0 ? stdout : stderr).push(takeEnd(file));
      if (code === 0 || (code === 1 && options.mayDiffer && stdout.length > 0)) return resolve(Buffer.concat(stdout));
      const said = printable(Buffer.concat(stderr.length > 0 ? stderr : stdout).toString()).trim();
      reject(new GitError(`git ${args[0]} failed${said ? `: ${said.slice(-2000)}` : "."}`));
    });
    // Git may exit without reading its input; the exit code tells the rest.
    child.stdin?.on("error", () => undefined).end(input);
  });
}

/** Where no temporary file can be made, pipes have to do. */
function outputFiles(): number[] | undefined {
  try {
    return [namelessFile(), namelessFile()];
  } catch {
    return undefined;
  }
}

function namelessFile(): number {
  const path = join(tmpdir(), `handover-${process.pid}-${Math.random().toString(36).slice(2)}`);
  const file = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return file;
}

function takeEnd(file: number): Buffer {
  const { size } = fstatSync(file);
  const bytes = Buffer.alloc(Math.min(size, MB));
  readSync(file, bytes, 0, bytes.length, size - bytes.length);
  closeSync(file);
  return bytes;
}

export async function git(cwd: string, args: readonly string[], options?: GitOptions): Promise<string> {
  return (await gitBytes(cwd, args, options)).toString().replace(/\n$/, "");
}

/** For questions that git answers with a failure, such as whether a ref exists. */
export async function tryGit(cwd: string, args: readonly string[], options?: GitOptions): Promise<string | undefined> {
  try {
    return await git(cwd, args, options);
  } catch (error) {
    if (error instanceof GitError) return undefined;
    throw error;
  }
}

/** For the rare question that reading the document must ask git. `undefined` if git says no. */
export function tryGitSync(cwd: string, args: readonly string[], input?: string): Buffer | undefined {
  const options = { cwd, input, env: environment({}), maxBuffer: 256 * MB, timeout: 10 * SECOND, windowsHide: true };
  const { status, stdout } = spawnSync("git", args, options);
  return status === 0 ? stdout : undefined;
}

export function splitNul(output: string | undefined): string[] {
  return (output ?? "").split("\0").filter(Boolean);
}

export function joinNul(paths: readonly string[]): string {
  return paths.map((path) => `${path}\0`).join("");
}

export function resolveCommit(cwd: string, revision: string): Promise<string | undefined> {
  return tryGit(cwd, ["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`]);
}
