import { createRequire } from "node:module";
import { InvalidArgumentError } from "commander";
import type { Caller } from "../operations/caller.ts";
import type { Progress } from "../operations/digest.ts";
import { bundlePath } from "../platform/plugin.ts";
import { findProject, type Project } from "../platform/project.ts";
import { redact } from "../platform/redact.ts";
import { printable } from "../platform/text.ts";
import { formatBytes } from "../platform/units.ts";

export interface JsonOption {
  json?: boolean;
}

export const JSON_OPTION = ["--json", "print one JSON value"] as const;

export const SESSION_ARGUMENT = "a session id, the start of one, or a transcript file";

export function here(): Project {
  return findProject(process.cwd());
}

/** Claude Code's Bash tool says which session runs the command. */
export function caller(session = process.env.CLAUDE_CODE_SESSION_ID): Caller {
  return { project: here(), session: session || undefined };
}

/** All text passes through here, so that no file name or message can steer the terminal. */
export function print(text: string, stream: NodeJS.WritableStream = process.stdout): void {
  if (text) stream.write(`${printable(redact(text)).replace(/\n$/, "")}\n`);
}

export function answer({ json }: JsonOption, data: unknown, text: () => string): void {
  if (json) process.stdout.write(`${JSON.stringify(data, undefined, 2)}\n`);
  else print(text());
}

/** For a check that ran well and found something. */
export function failIf(hasFailed: boolean): void {
  if (hasFailed) process.exitCode = 1;
}

export function wholeNumber(value: string): number {
  if (!/^[1-9]\d*$/.test(value)) throw new InvalidArgumentError("It must be a whole number above 0.");
  return Number(value);
}

/** Shows on a terminal how far the reading is, once it has taken long enough to wonder. */
export async function withProgress<T>(work: (progress: Progress) => Promise<T>): Promise<T> {
  const start = Date.now();
  let shownAt = start;
  try {
    return await work((done, total) => {
      if (!process.stderr.isTTY || Date.now() - shownAt < 200) return;
      shownAt = Date.now();
      process.stderr.write(`\rReading ${formatBytes(total)}: ${Math.min(100, Math.floor((100 * done) / total))}%`);
    });
  } finally {
    if (shownAt !== start) process.stderr.write("\r\x1b[K");
  }
}

/** Hands this process to another entry point, which this bundle then need not contain. */
export function runBundle(name: string): void {
  const path = bundlePath(name);
  createRequire(path)(path);
}
