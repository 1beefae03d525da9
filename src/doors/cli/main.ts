#!/usr/bin/env node
import { join } from "node:path";
import { pluginRoot, runBundle } from "#core/platform/plugin.ts";

/** These run at every redraw or session start, so in their plain form they skip loading the other commands. */
const SHORTCUTS = ["brief", "mcp", "statusline"];

const [command = "", ...rest] = process.argv.slice(2);
if (typeof process.getBuiltinModule === "function") {
  runBundle(SHORTCUTS.includes(command) && rest.length === 0 ? command : "program");
} else {
  void import(join(pluginRoot(), "old-node.cjs")).then((old) => old.runOnNewerNode("cli", process.argv.slice(2)));
}
