import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Check, HookInput } from "#core/entries/hook.ts";
import { statIfExists } from "#core/files/read.ts";
import { type GitStatus, gitStatusOf } from "#core/git/status.ts";
import { orLog } from "#core/platform/log.ts";
import { relativeInside } from "#core/platform/paths.ts";
import type { Caller } from "#core/project/caller.ts";
import { realPath } from "#core/project/project.ts";
import { writeCheckpoint } from "#core/session/checkpoints.ts";
import { ownDigest, ownTranscript } from "#core/session/read.ts";
import { noteShellChanges, withWorkingTree } from "#core/session/shell-changes.ts";
import { KB } from "#core/text/units.ts";
import { ROUTINE } from "./git/snapshot.ts";
import { placesOfTurn, snapshotAfterWork, wantsSnapshots } from "./turn.ts";

/** The client writes its transcript in batches, so the record of this event is not on disk yet. */
const TRANSCRIPT_LAG = 200;

const waiting = new Set<string | undefined>();
let last: Promise<unknown> = Promise.resolve();

/** Answers at once, and captures afterwards. Captures run one at a time, and a burst of events makes one. */
export function captureSoon(trigger: string): Check {
  return (input) => {
    const { caller } = input;
    if (waiting.has(caller.session)) return undefined;
    waiting.add(caller.session);
    const places = placesOfTurn();
    last = Promise.all([last, sleep(TRANSCRIPT_LAG)]).then(() => {
      waiting.delete(caller.session);
      return orLog("capturing the session", () => capture(input, trigger, places));
    });
    return undefined;
  };
}

/** Less than a new session reads of a transcript's end, so that it and the checkpoint leave no gap. */
const CHECKPOINT_EVERY = 192 * KB;

let checkpointed = { transcript: "", bytes: 0 };

/** A turn can last for hours, and be killed. */
export const checkpointLongTurn: Check = ({ caller, settings }) => {
  const { transcript } = caller;
  const bytes = (transcript && settings.checkpoints && statIfExists(transcript)?.size) || 0;
  if (!transcript || bytes - (checkpointed.transcript === transcript ? checkpointed.bytes : 0) < CHECKPOINT_EVERY)
    return undefined;
  checkpointed = { transcript, bytes };
  last = Promise.all([last, sleep(TRANSCRIPT_LAG)]).then(() =>
    orLog("storing a checkpoint", () => checkpoint(caller, "in mid-turn")),
  );
  return undefined;
};

const TASK_TOOLS = new Set(["TodoWrite", "TaskCreate", "TaskUpdate"]);

export const captureTasks: Check = (input) =>
  input.toolCalls.some(({ name }) => TASK_TOOLS.has(name)) ? captureSoon("tasks changed")(input) : undefined;

/** Stores what would be lost if the session ended now. Neither half can stop the other. */
async function capture({ caller, settings }: HookInput, trigger: string, places: ReadonlySet<string>): Promise<void> {
  const { project } = caller;
  if (!existsSync(project.root)) return;
  const status = wantsSnapshots(settings) ? await gitStatusOf(project) : undefined;
  const stored = settings.checkpoints && orLog("storing a checkpoint", () => checkpoint(caller, trigger, status));
  async function everyPlace(): Promise<string[]> {
    await stored; // The checkpoint reads the transcript, which is then not read again.
    const written =
      wantsSnapshots(settings) && (await orLog("finding the changed files", () => foldersWritten(caller)));
    return [...places, ...(written || [])];
  }
  await Promise.all([stored, snapshotAfterWork(project, ROUTINE + trigger, everyPlace(), status)]);
}

const MAX_FOLDERS = 200;

/** The folders of the project in which the session last changed files, at any depth. */
async function foldersWritten(caller: Caller): Promise<string[]> {
  const folders = new Set((await ownDigest(caller))?.files.map((file) => dirname(file)).reverse());
  return [...folders].slice(0, MAX_FOLDERS).filter((folder) => relativeInside(caller.project.root, realPath(folder)));
}

async function checkpoint(caller: Caller, trigger: string, status?: GitStatus): Promise<void> {
  const { project } = caller;
  const bytes = ownTranscript(caller)?.bytes;
  const read = await ownDigest(caller);
  if (!read || read.ending.kind === "empty") return;
  if (status) noteShellChanges(project, read, status);
  writeCheckpoint(project, caller.session ?? read.id, { trigger, digest: withWorkingTree(project, read), bytes });
}
