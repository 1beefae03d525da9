// OpenCode's store is SQLite, and holds account tokens. We never open or copy it: its own program exports a session,
// and we keep the checkpoint. No hook comes here.

import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SessionReader } from "#core/digest/session-reader.ts";
import { statIfExists } from "#core/files/read.ts";
import { openCodeStore } from "#core/platform/agents.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import { findProgram, runProgram } from "#core/platform/programs.ts";
import type { Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { projectState } from "#core/state/store.ts";
import { asNumber, asObjects, asString, parseObject } from "#core/text/json.ts";
import { MINUTE } from "#core/text/units.ts";
import { checkpointFile, readCheckpoint, writeCheckpoint } from "./checkpoints.ts";
import { Membership } from "./membership.ts";

/** An export takes over a second. */
const MAX_SESSIONS = 30;
const AT_ONCE = 3;

/** Brings the checkpoints of the project's latest OpenCode sessions up to date, if its store has changed. */
export async function refreshOpenCode(project: Project, limit = MAX_SESSIONS): Promise<void> {
  const stampNow = () =>
    ["", "-wal"]
      .map((end) => statIfExists(openCodeStore() + end))
      .map((stats) => `${stats?.size} ${stats?.mtimeMs}`)
      .join();
  if (!existsSync(openCodeStore()) || !findProgram("opencode") || !loadSettings(project).settings.checkpoints) return;
  const listing = projectState<{ stamp: string; sessions: number }>(project, "opencode");
  const [last, wanted] = [listing.read(), Math.min(limit, MAX_SESSIONS)];
  if (last?.stamp === stampNow() && last.sessions >= wanted) return;

  const membership = new Membership(project);
  const listed = await withOutput(project, ["session", "list", "--format", "json", "--max-count", "500"], (file) =>
    asObjects(parseObject(`{"rows":${readFileSync(file, "utf8") || "[]"}}`)?.rows),
  );
  const ours: { id: string; updated: number }[] = [];
  for (const row of listed) {
    const id = /^ses_\w+$/.exec(asString(row.id) ?? "")?.[0];
    if (id && (await membership.includes({ id, cwd: asString(row.directory) })))
      ours.push({ id, updated: asNumber(row.updated) ?? 0 });
  }
  const isStale = ({ id, updated }: (typeof ours)[number]) =>
    !(Date.parse(readCheckpoint(project, id)?.at ?? "") >= updated);
  const queue = ours
    .sort((a, b) => b.updated - a.updated)
    .slice(0, wanted)
    .filter(isStale);
  const work = async () => {
    for (let next = queue.shift(); next; next = queue.shift()) {
      const { id, updated } = next;
      await orLog(`exporting ${id}`, () =>
        withExport(project, id, (file) => keepExport(project, file, new Date(updated))),
      );
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  // Looking changes the store's times, so they are taken afterwards.
  listing.write({ stamp: stampNow(), sessions: wanted });
}

/** Sessions are listed by the time of their files, so a checkpoint gets that of its session. */
async function keepExport(project: Project, file: string, at: Date): Promise<void> {
  const digest = await new SessionReader(file).digest();
  if (digest.agent !== "opencode" || digest.ending.kind === "empty") return;
  writeCheckpoint(project, digest.id, { trigger: "exported", digest }, at);
  utimesSync(checkpointFile(project, digest.id).path, at, at);
}

export function withExport<T>(project: Project, session: string, use: (file: string) => T | Promise<T>): Promise<T> {
  return withOutput(project, ["export", session], use);
}

/** Through a private file, since OpenCode cuts its output short on a pipe. */
async function withOutput<T>({ root }: Project, args: string[], use: (file: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "handover-export-"));
  try {
    const file = join(folder, "output.json");
    const output = openSync(file, "w");
    const code = await runProgram("opencode", [...args, "--pure"], {
      cwd: root,
      stdio: ["ignore", output, "ignore"],
      timeout: MINUTE,
    }).finally(() => closeSync(output));
    if (code !== 0) throw new HandoverError(`opencode ${args.join(" ")} failed, with exit code ${code}.`);
    return await use(file);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
