// It brings a parser of TOML, so it is imported only when it is needed.

import { isUtf8 } from "node:buffer";
import { existsSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { listFolder, readIfExists } from "#core/files/read.ts";
import { writeAtomic } from "#core/files/write.ts";
import type { OtherAgent } from "#core/platform/agents.ts";
import { HandoverError, messageOf, unlessMissing } from "#core/platform/errors.ts";
import { upwards } from "#core/platform/paths.ts";
import { bundlePath, pluginRoot } from "#core/platform/plugin.ts";
import { installDir } from "../plugin-files.ts";
import { runtimeDir, stableRoot, withInstallLock } from "../stable-copy.ts";
import { CODEX } from "./codex.ts";
import { GEMINI } from "./gemini.ts";
import { OPENCODE } from "./opencode.ts";
import type { AgentSetup } from "./setup.ts";
import { OWN_MARK } from "./setup.ts";

const SETUPS: Record<OtherAgent, AgentSetup> = { codex: CODEX, gemini: GEMINI, opencode: OPENCODE };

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

/** Each file that would change, with its new text. One without a text goes. Without `root`, Handover is taken out. */
function changesFor(agent: OtherAgent, root?: string): [path: string, text: string | undefined][] {
  const { home, files, edits = {} } = SETUPS[agent];
  const own = Object.entries(files(root ?? pluginRoot())).map(
    ([name, text]) =>
      [
        name,
        (old?: string) => {
          if (old === undefined || old.includes(OWN_MARK)) return root && text;
          if (root) throw new HandoverError("It is not Handover's. Move it away.");
          return old;
        },
      ] as const,
  );
  const shared = Object.entries(edits).map(
    ([name, edit]) =>
      [
        name,
        (old?: string) => {
          // The parsers take no byte-order mark.
          const [mark, text] = old?.startsWith("\ufeff") ? ["\ufeff", old.slice(1)] : ["", old ?? ""];
          const bare = edit.remove(text);
          // Where ours is there and current, it stays in its place, and so stays trusted.
          if (root && old && edit.isCurrent(text, root)) return old;
          return root ? mark + edit.add(bare, root) : mark + bare || (old === "" ? old : undefined);
        },
      ] as const,
  );
  return [...shared, ...own].flatMap(([name, change]) => {
    const path = join(home(), name);
    try {
      const old = readWhole(path);
      const text = change(old);
      return text === old ? [] : [[path, text]];
    } catch (error) {
      throw new HandoverError(`${path} can't be changed, so nothing was. ${messageOf(error)}`);
    }
  });
}

export async function installAgent(agent: OtherAgent): Promise<AgentChange> {
  changesFor(agent, pluginRoot());
  const root = await stableRoot();
  return withInstallLock(() => ({ ...apply(agent, changesFor(agent, root)), next: SETUPS[agent].next }));
}

/** The caller holds the lock. */
export function uninstallAgent(agent: OtherAgent): AgentChange {
  return apply(agent, isSetUp(agent) ? changesFor(agent) : []);
}

function apply(agent: OtherAgent, changes: ReturnType<typeof changesFor>): AgentChange {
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

/** What is wrong with it, and the remedy. */
export function agentProblem(agent: OtherAgent): { isFatal: boolean; detail: string; remedy: string } | undefined {
  const again = `Run \`handover install --agent ${agent}\` again.`;
  const roots = [installDir(), runtimeDir()].filter((root) => existsSync(bundlePath("agent", root)));
  const [differing] = roots.map((root) => changesFor(agent, root)).sort((a, b) => a.length - b.length);
  if (!differing) return { isFatal: true, detail: "the copy of Handover that it runs is gone", remedy: again };
  if (differing[0]) return { isFatal: true, detail: `${differing[0][0]} is not as Handover needs it`, remedy: again };
  const idle = SETUPS[agent].idle?.();
  return idle && { isFatal: false, ...idle };
}
