import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { refreshRuntime } from "../operations/install/stable-copy.ts";
import { orLog } from "../platform/log.ts";
import { createServer } from "./server.ts";

serveStdio(() => createServer(process.env.CLAUDE_PROJECT_DIR || process.cwd()));

void orLog("updating the statusline's copy of the plugin", refreshRuntime);
