import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { createServer } from "./server.ts";

serveStdio(() => createServer(process.env.CLAUDE_PROJECT_DIR || process.cwd()));
