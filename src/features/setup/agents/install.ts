// It brings a parser of TOML, so it is imported only when it is needed.

import { isUtf8 } from "node:buffer";
import { existsSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { listFolder, readIfExists } from "#core/files/read.ts";
import { writeAtomic } from "#core/files/write.ts";
import type { OtherAgent } from "#core/platform/agents.ts";
import { HandoverError, messageOf, unlessMissing } from "#core/platform/errors.ts";
import { upwards } from "#core/platform/paths.ts";
import { pluginRoot } from "#core/platform/plugin.ts";
import { stableRoot, withInstallLock } from "../stable-copy.ts";
import { CODEX } from "./codex.ts";
import { GEMINI } from "./gemini.ts";
import { OPENCODE } from "./opencode.ts";
import { type AgentSetup, type ConfigEdit, OWN_MARK } from "./setup.ts";

export const SETUPS: Record<OtherAgent, AgentSetup> = { codex: CODEX, gemini: GEMINI, opencode: OPENCODE };

export interface AgentChange {
  agent: OtherAgent;
  /** The files that were written or removed. */
  changed: string[];
  /** What is left for the user. */
  next?: string;
}

/** Every byte, a byte-order mark too. */
function readWhole(path: string): string | undefined {
  const bytes = unlessMissing(() => readFileSync(path));
  if (bytes && !isUtf8(bytes)) throw new HandoverError("It is not UTF-8.");
  return bytes?.toString();
}

/** A file's new text. Without one, the file goes. */
type FileChange = [path: string, text: string | undefined];

/** Only the files that would change. Without `root`, Handover is taken out. */
export function changesFor(agent: OtherAgent, root?: string): FileChange[] {
  const { home, files, edits = {} } = SETUPS[agent];
  function change(name: string, rewrite: (old: string | undefined) => string | undefined): FileChange[] {
    const path = join(home(), name);
    try {
      const old = readWhole(path);
      const text = rewrite(old);
      return text === old ? [] : [[path, text]];
    } catch (error) {
      throw new HandoverError(`${path} can't be changed, so nothing was. ${messageOf(error)}`);
    }
  }
  return [
    ...Object.entries(edits).flatMap(([name, edit]) => change(name, (old) => usersFile(old, edit, root))),
    ...Object.entries(files(root ?? pluginRoot())).flatMap(([name, text]) =>
      change(name, (old) => ownFile(old, root && text)),
    ),
  ];
}

function ownFile(old: string | undefined, wanted: string | undefined): string | undefined {
  if (old === undefined || old.includes(OWN_MARK)) return wanted;
  if (wanted) throw new HandoverError("It is not Handover's. Move it away.");
  return old;
}

function usersFile(old: string | undefined, edit: ConfigEdit, root: string | undefined): string | undefined {
  // The parsers take no byte-order mark.
  const [mark, text] = old?.startsWith("\ufeff") ? ["\ufeff", old.slice(1)] : ["", old ?? ""];
  const bare = edit.remove(text);
  if (!root) return mark + bare || (old === "" ? old : undefined);
  // Where ours is current, it stays in its place, and so stays trusted.
  return old && edit.isCurrent(text, root) ? old : mark + edit.add(bare, root);
}

export async function installAgent(agent: OtherAgent): Promise<AgentChange> {
  changesFor(agent, pluginRoot()); // A file that can't be changed is refused before the copy is made.
  const root = await stableRoot();
  return withInstallLock(() => ({ ...apply(agent, changesFor(agent, root)), next: SETUPS[agent].next }));
}

/** The caller holds the lock. */
export function uninstallAgent(agent: OtherAgent): AgentChange {
  return apply(agent, isSetUp(agent) ? changesFor(agent) : []);
}

function apply(agent: OtherAgent, changes: readonly FileChange[]): AgentChange {
  for (const [path, text] of changes) {
    if (text !== undefined) writeAtomic(path, text);
    else rmSync(path);
  }
  const { home, files } = SETUPS[agent];
  for (const name of Object.keys(files(pluginRoot())))
    for (const folder of upwards(dirname(join(home(), name)))) {
      if (folder === home() || listFolder(folder).length > 0) break;
      if (existsSync(folder)) rmdirSync(folder);
    }
  return { agent, changed: changes.map(([path]) => path) };
}

export function isSetUp(agent: OtherAgent): boolean {
  const { home, files, edits = {} } = SETUPS[agent];
  return (
    existsSync(home()) &&
    Object.keys({ ...files(pluginRoot()), ...edits }).some((name) =>
      /Written by `handover|launch\.cjs'? agent /.test(readIfExists(join(home(), name)) ?? ""),
    )
  );
}
