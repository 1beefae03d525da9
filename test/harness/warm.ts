import { join } from "node:path";
import { createInterface } from "node:readline";
import { CLI, type Result, type Sandbox, type Shortcut, type Started } from "./sandbox.ts";

/** These go on in another bundle. */
const NEEDS_OWN_PROCESS = /^(?:brief$|mcp|statusline|daemon run)/;

/** Runs commands in one process that stays, in `host`, because starting one costs more than most commands do. */
export function warmCommandLine(host: Sandbox): Shortcut {
  let server: Started | undefined;
  let answer: ((result: Result) => void) | undefined;

  function start(): Started {
    const started = host.start(process.execPath, [join(import.meta.dirname, "warm.cjs"), CLI]);
    createInterface(started.child.stdout).on("line", (line) => answer?.(JSON.parse(line)));
    void started.done.then((death) => {
      server = undefined;
      answer?.({ ...death, code: death.code || 1, stdout: "" });
    });
    return started;
  }

  return (command) => {
    // Commands that overlap get a process each, so that they really compete.
    if (answer || NEEDS_OWN_PROCESS.test(command.args.join(" "))) return undefined;
    return new Promise((fulfil) => {
      answer = (result) => {
        answer = undefined;
        fulfil(result);
      };
      server ??= start();
      server.child.stdin.write(`${JSON.stringify(command)}\n`);
    });
  };
}
