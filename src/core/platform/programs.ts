import { type SpawnOptions, spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, isAbsolute, join, win32 } from "node:path";
import { HandoverError } from "./errors.ts";

/** On PATH, and never in the project. */
export function findProgram(name: string): string | undefined {
  const names = process.platform === "win32" ? [`${name}.exe`, `${name}.cmd`] : [name];
  const folders = (process.env.PATH ?? "").split(delimiter).filter(isAbsolute);
  return folders.flatMap((folder) => names.map((each) => join(folder, each))).find(existsSync);
}

/** What the script that npm writes for a program on Windows would start. Through cmd.exe, an argument would not stay text. */
export function behindShim(path: string, script: string): string[] | undefined {
  const target = /"%~?dp0%?\\([^"]+)"\s+%\*/.exec(script)?.[1];
  return target ? [...(target.endsWith(".exe") ? [] : [process.execPath]), win32.join(path, "..", target)] : undefined;
}

/** With no shell. Gives the exit code. */
export function runProgram(name: string, args: readonly string[], options: SpawnOptions): Promise<number> {
  const path = findProgram(name);
  const [program, ...first] =
    (path?.endsWith(".cmd") ? behindShim(path, readFileSync(path, "utf8")) : path && [path]) || [];
  return new Promise((resolve, reject) => {
    if (!program) return reject(new HandoverError(`${name} is not on PATH.`));
    spawn(program, [...first, ...args], options)
      .on("error", (error) => reject(new HandoverError(`${path} could not be started: ${error.message}`)))
      .on("close", (code) => resolve(code ?? 1));
  });
}
