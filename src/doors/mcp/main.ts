import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { orLog } from "#core/platform/log.ts";
import { refreshRuntime } from "#features/setup/stable-copy.ts";
import { runHook } from "../hooks/dispatch.ts";
import { SERVER_HOOKS } from "../hooks/server-hooks.ts";
import { hookTransport } from "./hook-transport.ts";
import { createServer } from "./server.ts";

const openedIn = process.env.CLAUDE_PROJECT_DIR || process.cwd();

serveStdio(() => createServer(openedIn), {
  transport: hookTransport((input) => runHook(SERVER_HOOKS, input, openedIn)),
});

void orLog("updating the statusline's copy of the plugin", refreshRuntime);
