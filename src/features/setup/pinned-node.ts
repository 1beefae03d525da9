import { existsSync, readFileSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { writeAtomic } from "#core/files/write.ts";
import { realPath } from "#core/project/project.ts";
import { shellWordOn } from "#core/shell/word.ts";
import { isObject } from "#core/text/json.ts";

/** Read by `node.sh`, `old-node.cjs` and `bin/handover.cmd`: one path a line, and the first that exists is used. */
export const NODE_RECORD = "node-path";

/** The files in which the client finds `"command": "node"`. */
export const STARTERS = ["hooks/hooks.json", "plugin.json", ".claude-plugin/plugin.json"];

export interface Host {
  platform: NodeJS.Platform;
  execPath: string;
}

/** An upgrade deletes Homebrew's versioned folder and keeps the link on PATH, so such links are recorded too. */
export function recordNode(folder: string): void {
  const links = (process.env.PATH ?? "")
    .split(delimiter)
    .map((entry) => join(entry, process.platform === "win32" ? "node.exe" : "node"))
    .filter((path) => isAbsolute(path) && existsSync(path) && realPath(path) === realPath(process.execPath));
  writeAtomic(join(folder, NODE_RECORD), `${[...new Set([process.execPath, ...links])].join("\n")}\n`);
}

/** What stands in for `node`. The script outlives the removal of that Node, but Windows has no shell to count on. */
function nodeWords(root: string, { platform, execPath }: Host): string[] {
  return platform === "win32" ? [execPath] : ["/bin/sh", `${root}/node.sh`];
}

/** The words that start one of the bundles of the copy at `root`, whose name is to follow. */
export function launcherWords(root: string): string[] {
  return [...nodeWords(root, process), join(root, "launch.cjs")];
}

/** A command line that runs a script on the Node of the copy at `root`. */
export function nodeCommand(root: string, script: string, host: Host = process): string {
  return [...nodeWords(root, host), script].map((word) => shellWordOn(host.platform, word)).join(" ");
}

/** One of the `STARTERS`, with each start of the launcher moved to this Node. It may have been pinned before. */
export function withPinnedNode(text: string, host: Host = process): string {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: the client fills it in
  const [command, ...first] = nodeWords("${CLAUDE_PLUGIN_ROOT}", host);
  const pinned = JSON.parse(text, (_key, value: unknown) => {
    if (!isObject(value) || !Array.isArray(value.args)) return value;
    const at = value.args.findIndex((word) => String(word).endsWith("/launch.cjs"));
    return at < 0 ? value : { ...value, command, args: [...first, ...value.args.slice(at)] };
  });
  return `${JSON.stringify(pinned, undefined, 2)}\n`;
}

/** For a copy that is already in its place. */
export function pinNode(folder: string): void {
  recordNode(folder);
  for (const path of STARTERS.map((name) => join(folder, name)))
    writeAtomic(path, withPinnedNode(readFileSync(path, "utf8")));
}
