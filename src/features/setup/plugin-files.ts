import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { listFolder, statIfExists } from "#core/files/read.ts";
import { writeAtomic } from "#core/files/write.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { claudeDir } from "#core/platform/paths.ts";
import { bundlePath } from "#core/platform/plugin.ts";
import manifest from "../../../package.json" with { type: "json" };
import { NODE_RECORD, recordNode, STARTERS, withPinnedNode } from "./pinned-node.ts";

/** Marks a folder as one that `install` made and `uninstall` may delete. */
const MARKER = ".installed-by-handover";
const MANIFEST = ".claude-plugin/plugin.json";

/** The client loads a plugin from here by itself, and the path never changes. */
export function installDir(): string {
  return join(claudeDir(), "skills", "handover");
}

export function isOurs(folder: string): boolean {
  return listFolder(folder).some((name) => name.startsWith(MARKER));
}

/** Copies file by file, so that sessions which are running always find a whole one. */
export function copyPlugin(source: string, target: string): void {
  if (!existsSync(bundlePath("cli", source)))
    throw new HandoverError(`${source} is not built. Run \`npm ci\` there first.`);
  const shipped = ["package.json", "LICENSE", ...manifest.files].flatMap((name) => filesAt(source, name));
  // The manifest goes last: until it is there, the client sees no plugin.
  const ordered = [...shipped.filter((name) => name !== MANIFEST), MANIFEST];

  writeAtomic(join(target, MARKER), "`handover install` replaces this folder, and `handover uninstall` deletes it.\n");
  recordNode(target);
  for (const name of ordered) {
    const from = join(source, name);
    const content = STARTERS.includes(name) ? withPinnedNode(readFileSync(from, "utf8")) : readFileSync(from);
    writeAtomic(join(target, name), content, { mode: statIfExists(from)?.mode });
  }
  const wanted = new Set([MARKER, NODE_RECORD, ...ordered]);
  for (const name of filesAt(target, "")) if (!wanted.has(name)) rmSync(join(target, name));
}

/** The marker goes last, so an uninstall that was cut short can be run again. */
export function removePlugin(target: string): void {
  for (const name of listFolder(target)) if (name !== MARKER) rmSync(join(target, name), { recursive: true });
  rmSync(target, { recursive: true });
}

function filesAt(root: string, name: string): string[] {
  const stats = statIfExists(join(root, name));
  if (!stats?.isDirectory()) return stats ? [name] : [];
  return listFolder(join(root, name)).flatMap((child) => filesAt(root, name ? `${name}/${child}` : child));
}
