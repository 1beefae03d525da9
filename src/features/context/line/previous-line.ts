import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { asObject, asString } from "#core/text/json.ts";
import { SECOND } from "#core/text/units.ts";
import { inClientShell } from "./client-shell.ts";
import { previousLineFile } from "./files.ts";
import { inOrder, type SettingsLayers, variablesOf } from "./settings-layers.ts";

/** A flag, an assignment, or a program that only starts another. */
const STARTER =
  /^-|^\w+=|(?:^|[\\/])(?:env|exec|(?:ba|z)?sh|node|npx|bunx?|uvx?|run|python3?|pwsh|powershell)(?:\.exe)?$/;

/** The output of the statusline that the user had before, to show above ours. */
export function previousLine(input: string, layers: SettingsLayers): string {
  // A project that moves our state could have written the command in it.
  if (variablesOf(layers.project).has("HANDOVER_HOME")) return "";
  const command = previousLineFile().read()?.command;
  const outermost = asString(asObject(inOrder(layers).findLast(({ statusLine }) => statusLine)?.statusLine).command);
  if (!command || (outermost && isSameTool(outermost, command))) return "";
  const [file, args] = inClientShell(command, { platform: process.platform, env: process.env, exists: existsSync });
  const { stdout } = spawnSync(file, args, {
    input,
    env: { ...process.env, HANDOVER_DRAWING: "1" },
    encoding: "utf8",
    timeout: 5 * SECOND,
    killSignal: "SIGKILL",
    windowsHide: true,
  });
  return stdout?.trim() ? `${stdout.trimEnd()}\n` : "";
}

/** Whether the command that the client ran is `other` already, which then wraps us and draws itself. */
function isSameTool(outermost: string, other: string): boolean {
  const [outer, inner] = [wordsOf(outermost), wordsOf(other)];
  const program = (words: string[]) => words.find((word) => !STARTER.test(word))?.replace(/(?<=.)@[\w.]+$/, "");
  return program(outer) === program(inner) || ` ${outer.join(" ")} `.includes(` ${inner.join(" ")} `);
}

function wordsOf(command: string): string[] {
  return (command.match(/"[^"]*"|'[^']*'|[^\s;&|]+/g) ?? []).map((word) => word.replace(/^["']|["']$/g, ""));
}
