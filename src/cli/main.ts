#!/usr/bin/env node
import { runBundle } from "../platform/plugin.ts";

/** These run at every redraw or session start, so in their plain form they skip loading the other commands. */
const SHORTCUTS = ["brief", "mcp", "statusline"];

const [command = "", ...rest] = process.argv.slice(2);
runBundle(SHORTCUTS.includes(command) && rest.length === 0 ? command : "program");
