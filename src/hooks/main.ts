import { parseObject } from "../platform/json.ts";
import { orLog } from "../platform/log.ts";
import { readStdin } from "../platform/stdin.ts";
import { MB } from "../platform/units.ts";
import { runHook } from "./dispatch.ts";

void orLog("answering a hook", async () => {
  const input = parseObject(await readStdin("The hook's input", 16 * MB));
  if (input) process.stdout.write(await runHook(input, process.env.CLAUDE_PROJECT_DIR || undefined));
});
