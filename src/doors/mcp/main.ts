import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { runHook } from "../hooks/dispatch.ts";
import { SERVER_HOOKS } from "../hooks/server-hooks.ts";
import { refreshRuntime } from "../operations/install/stable-copy.ts";
import { orLog } from "../platform/log.ts";
import { hookTransport } from "./hook-transport.ts";
import { createServer } from "./server.ts";

const openedIn = process.env.CLAUDE_PROJECT_DIR || process.cwd();

serveStdio(() => createServer(openedIn), {
  transport: hookTransport((input) => runHook(SERVER_HOOKS, input, openedIn)),
});

void orLog("updating the statusline's copy of the plugin", refreshRuntime);
