import { spawnSync } from "node:child_process";
import { readState } from "../platform/store.ts";
import { SECOND } from "../platform/units.ts";
import { type PreviousStatusline, statuslinePath } from "./files.ts";

/** The output of the statusline that the user had before, to show above ours. */
export function previousLine(input: string): string {
  const command = readState<PreviousStatusline>(statuslinePath("previous.json"))?.command;
  if (!command) return "";
  const shell = process.env.CLAUDE_CODE_GIT_BASH_PATH || true;
  const { stdout } = spawnSync(command, {
    input,
    shell,
    encoding: "utf8",
    timeout: 5 * SECOND,
    killSignal: "SIGKILL",
    windowsHide: true,
  });
  return stdout?.trim() ? `${stdout.trimEnd()}\n` : "";
}
