import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { orLog } from "#core/platform/log.ts";
import { refreshRuntime } from "#features/setup/stable-copy.ts";
import { runHook } from "../hooks/dispatch.ts";
import { SERVER_HOOKS } from "../hooks/server-hooks.ts";
import { answerMod } from "./mod-calls.ts";
import { createServer, resultOf } from "./server.ts";
import { shortcutTransport } from "./transport.ts";

const openedIn = process.env.CLAUDE_PROJECT_DIR || process.cwd();

const transport = shortcutTransport({
  hook: (input) => resultOf("hook", () => runHook(SERVER_HOOKS, input, openedIn)),
  mod: (input) => resultOf("mod", () => answerMod(input, openedIn)),
});
serveStdio(() => createServer(openedIn), { transport });

void orLog("updating the statusline's copy of the plugin", refreshRuntime);
