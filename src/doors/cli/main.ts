#!/usr/bin/env node
import { join } from "node:path";
import { pluginRoot, runBundle } from "#core/platform/plugin.ts";

/** These run at every redraw or session start, or in a loop, so in their plain form they skip loading the other commands. */
const SHORTCUT = /^(brief|mcp|statusline|sync)$|^(job\0list)(?:\0--ready|\0--json)*$/;

const [, word, words] = SHORTCUT.exec(process.argv.slice(2).join("\0")) ?? [];
if (typeof process.getBuiltinModule === "function") {
  runBundle(word ?? words?.replace("\0", "-") ?? "program");
} else {
  void import(join(pluginRoot(), "old-node.cjs")).then((old) => old.runOnNewerNode("cli", process.argv.slice(2)));
}
