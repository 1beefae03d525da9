import { setTimeout as sleep } from "node:timers/promises";
import type { Check } from "#core/entries/hook.ts";
import { statIfExists } from "#core/files/read.ts";
import { orLog } from "#core/platform/log.ts";
import { KB } from "#core/text/units.ts";
import { capture, checkpoint } from "./capture.ts";

/** The client writes its transcript in batches, so the record of this event is not on disk yet. */
const TRANSCRIPT_LAG = 200;

const waiting = new Set<string | undefined>();
let last: Promise<unknown> = Promise.resolve();

/** Answers at once, and captures afterwards. Captures run one at a time, and a burst of events makes one. */
export function captureSoon(trigger: string): Check {
  return ({ caller }) => {
    if (waiting.has(caller.session)) return undefined;
    waiting.add(caller.session);
    last = Promise.all([last, sleep(TRANSCRIPT_LAG)]).then(() => {
      waiting.delete(caller.session);
      return orLog("capturing the session", () => capture(caller, trigger));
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
