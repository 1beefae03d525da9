// Where Codex and Gemini CLI keep the logs of a project. Their stores are only read.

import { join, sep } from "node:path";
import { listFolder, readIfExists, readRange } from "#core/files/read.ts";
import { codexDir, geminiDir } from "#core/platform/agents.ts";
import { sha256 } from "#core/platform/hash.ts";
import { relativeInside } from "#core/platform/paths.ts";
import { realPath } from "#core/project/project.ts";
import { asString, parseObject } from "#core/text/json.ts";
import { present } from "#core/text/text.ts";
import { KB } from "#core/text/units.ts";
import { type TranscriptFile, transcriptFile } from "#core/transcript/locate.ts";

/** A session's start waits for this. Codex files all projects together, so each of its logs must be opened. */
const MAX_IN_A_HURRY = 100;

/** In a hurry, it looks only at the latest logs. */
export function otherAgentsLogs(roots: readonly string[], inHurry = false): TranscriptFile[] {
  const isInside = (folder: string) => roots.some((root) => relativeInside(root, realPath(folder)) !== undefined);
  const verdicts = new Map<string, boolean>();
  const isOurs = (folder: string) =>
    verdicts.get(folder) ?? verdicts.set(folder, isInside(folder)).get(folder) ?? false;
  return [...codexLogs(isOurs, inHurry ? MAX_IN_A_HURRY : Number.POSITIVE_INFINITY), ...geminiLogs(roots, isOurs)];
}

function codexLogs(isOurs: (folder: string) => boolean, max: number): TranscriptFile[] {
  const logs: TranscriptFile[] = [];
  let looked = 0;
  for (const path of newestFirst(join(codexDir(), "sessions"), 3)) {
    if (!path.endsWith(".jsonl")) continue;
    if (++looked > max) break;
    const head = headOf(path);
    const cwd = field(head, "cwd") ?? /<cwd>(.+?)<\/cwd>/.exec(head)?.[1];
    const id = field(head, "session_id") ?? field(head, "id");
    // A subagent has a log of its own, and reports to its parent's.
    if (id && cwd && isOurs(cwd) && !/"source":\s*\{\s*"subagent"/.test(head)) logs.push(...withId(path, id));
  }
  return logs;
}

/** The folders are years, months and days, and a file's name starts with its time. */
function* newestFirst(folder: string, depth: number): Generator<string> {
  for (const name of listFolder(folder).sort().reverse()) {
    if (depth > 0 && /^\d+$/.test(name)) yield* newestFirst(`${folder}${sep}${name}`, depth - 1);
    else yield `${folder}${sep}${name}`;
  }
}

function geminiLogs(roots: readonly string[], isOurs: (folder: string) => boolean): TranscriptFile[] {
  const store = join(geminiDir(), "tmp");
  let hashes: string[] | undefined;
  return listFolder(store).flatMap((name) => {
    // Older releases named the folder by a hash of the project's path.
    const isHashed = /^[\da-f]{64}$/.test(name);
    if (isHashed) hashes ??= roots.map(sha256);
    const root = isHashed ? undefined : readIfExists(join(store, name, ".project_root"))?.trim();
    if (!(root ? isOurs(root) : hashes?.includes(name))) return [];
    const chats = join(store, name, "chats");
    return listFolder(chats)
      .filter((file) => /^session-.*\.jsonl?$/.test(file))
      .flatMap((file) => {
        const head = headOf(join(chats, file));
        const id = field(head, "sessionId");
        return id && field(head, "kind") !== "subagent" ? withId(join(chats, file), id) : [];
      });
  });
}

/** Its owner may delete a log at any moment, and one that can't be read hides no other. */
function headOf(path: string): string {
  try {
    return readRange(path, 0, 2 * KB).toString();
  } catch {
    return "";
  }
}

function field(head: string, name: string): string | undefined {
  const at = head.indexOf(`"${name}":`);
  const value = at === -1 ? undefined : /^\s*("(?:[^"\\]|\\.)*")/.exec(head.slice(at + name.length + 3))?.[1];
  return value && asString(parseObject(`{"value":${value}}`)?.value);
}

function withId(path: string, id: string): TranscriptFile[] {
  return present(transcriptFile(path)).map((file) => ({ ...file, id }));
}
