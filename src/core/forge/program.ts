// Runs a forge's program, with no shell and no prompt.

import { HandoverError } from "#core/platform/errors.ts";
import { lines, oneLine, printable } from "#core/text/text.ts";
import { MB, MINUTE } from "#core/text/units.ts";
import { type Forge, NotSetUp, type Run } from "./forge.ts";

const PLAIN = { NO_COLOR: "1", CLICOLOR_FORCE: "0", GH_FORCE_TTY: "", GH_PROMPT_DISABLED: "1" };

/** `hidden` are variables that the program is not given. */
export function runnerOf({ program, home, logIn, loggedOut }: Forge, cwd: string, hidden: readonly string[] = []): Run {
  return async (args, { input = "", env } = {}) => {
    const { execa } = await import("execa");
    const run = await execa(program, args, {
      cwd,
      env: { ...PLAIN, ...Object.fromEntries(hidden.map((name) => [name, undefined])), ...env },
      input,
      reject: false,
      timeout: 5 * MINUTE,
      maxBuffer: 256 * MB,
    });
    if (!run.failed) return printable(run.stdout).trim();
    if (run.code === "ENOENT")
      throw new NotSetUp(`${program} is not on PATH. Install it from ${home}, and run \`${logIn}\`.`);
    const said =
      oneLine(printable(lines(run.stderr, run.stdout)), 600) ||
      (run.timedOut ? "no answer in 5 minutes" : (run.code ?? `exit code ${run.exitCode}`));
    if (loggedOut.test(said))
      throw new NotSetUp(`${program} is not logged in to this forge. Run \`${logIn}\`. It said: ${said}`);
    throw new HandoverError(`${program} ${args.slice(0, 2).join(" ")} failed: ${said}`);
  };
}
