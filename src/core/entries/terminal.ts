import { HandoverError, hasCode, messageOf } from "#core/platform/errors.ts";
import { logError } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { findProject, type Project } from "#core/project/project.ts";
import { findCaller } from "#core/session/find-caller.ts";
import type { Progress } from "#core/session/read.ts";
import { takeUnreadable } from "#core/state/unreadable.ts";
import { redact } from "#core/text/redact.ts";
import { printable } from "#core/text/text.ts";
import { formatBytes } from "#core/text/units.ts";

export interface JsonOption {
  json?: boolean;
}

export function here(): Project {
  return findProject(process.cwd());
}

export function caller(session?: string): Promise<Caller> {
  return findCaller({ cwd: process.cwd(), session });
}

/** All text passes through here, so that no file name or message can steer the terminal. */
export function print(text: string, stream: NodeJS.WritableStream = process.stdout): void {
  if (text) stream.write(`${printable(redact(text)).replace(/\n$/, "")}\n`);
}

export function answer({ json }: JsonOption, data: unknown, text: () => string): void {
  if (json) process.stdout.write(`${JSON.stringify(data, undefined, 2)}\n`);
  else print(text());
}

/** Whether a person is there to answer. */
export function canAsk({ json }: JsonOption): boolean {
  return !json && process.stdin.isTTY && process.stdout.isTTY;
}

/** Anything but a yes or a no stops the command. */
export async function confirm(question: string): Promise<boolean> {
  const terminal = process.getBuiltinModule("node:readline").createInterface(process.stdin, process.stdout);
  const reply = await new Promise<string>((resolve) => {
    terminal.once("close", () => resolve("")).question(`${printable(redact(question))} [y/n] `, resolve);
  });
  terminal.close();
  if (/^\s*(?:y|yes|n|no)\s*$/i.test(reply)) return /y/i.test(reply);
  throw new HandoverError("That was neither a yes nor a no.");
}

/** For a check that ran well and found something. */
export function failIf(hasFailed: boolean): void {
  if (hasFailed) process.exitCode = 1;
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

/** With `--json`, stdout holds one value even where the options could not be read. */
export function failInJson(message: string): void {
  answer({ json: process.argv.includes("--json") }, { error: redact(message) }, () => "");
}

/** A failure becomes a message and the exit code 1. */
export function runCommand(command: () => Promise<unknown>): void {
  // `handover show | head` closes the pipe early, which is no failure.
  process.stdout.on("error", (error) => process.exit(hasCode(error, "EPIPE") ? 0 : 1));
  const warnOfUnreadable = (except?: string) => {
    for (const message of takeUnreadable()) if (message !== except) print(`handover: ${message}`, process.stderr);
  };
  command().then(
    () => warnOfUnreadable(),
    (error: unknown) => {
      warnOfUnreadable(messageOf(error));
      if (!(error instanceof HandoverError)) logError(`handover ${process.argv[2]}`, error);
      print(`handover: ${messageOf(error)}`, process.stderr);
      failInJson(messageOf(error));
      failIf(true);
    },
  );
}
