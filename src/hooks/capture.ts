import { setTimeout as sleep } from "node:timers/promises";
import { capture } from "../operations/safety/capture.ts";
import { orLog } from "../platform/log.ts";
import type { Check } from "./protocol.ts";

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
