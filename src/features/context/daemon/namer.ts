import { statIfExists } from "#core/files/read.ts";
import { userState } from "#core/state/store.ts";
import { outlineOf } from "../topics/outline.ts";
import type { TopicState } from "../topics/tracker.ts";
import type { NamingAnswer } from "./naming-call.ts";
import { updateDaemonRecord } from "./record.ts";
import { isNamingDue, namingSettings } from "./schedule.ts";

/**
 * The daemon serves every session, so it calls no model. It leaves an order, which the session's own
 * statusline takes up at its next redraw. Tells whether it left one.
 */
export function orderNames(session: string, state: TopicState, percentage: number): boolean {
  const now = Date.now();
  const { naming, offset } = state;
  if (offset === naming.last?.offset || now < (naming.pausedUntil ?? 0)) return false;
  const order = userState("statusline/orders", session);
  const settings = !statIfExists(order.path) && namingSettings();
  if (!settings || !isNamingDue(state, percentage, settings, now) || !outlineOf(state.context.segments)) return false;
  naming.last = { at: now, offset, percentage };
  order.write({});
  return true;
}

/** Takes in the outcome of a call, if there is one. No other call starts until `publish` has stored it. */
export function takeAnswer(session: string, state: TopicState, publish: () => void): void {
  const answer = userState<NamingAnswer>("statusline/answers", session);
  if (!statIfExists(answer.path)) return;
  const { asked, names, costUsd, backoff, refusal } = answer.read() ?? {};
  const { naming, context } = state;
  const byId = new Map(names);
  for (const segment of context.segments) segment.topic = byId.get(segment.id) ?? segment.topic;
  if (costUsd !== undefined) {
    naming.calls++;
    naming.costUsd += costUsd;
  }
  // A retry need not wait for growth.
  if (naming.last) Object.assign(naming.last, asked, backoff?.failures ? { percentage: undefined } : {});
  Object.assign(naming, { pausedUntil: backoff?.until, refusal });
  try {
    publish();
  } finally {
    answer.remove();
  }
  if (backoff) updateDaemonRecord({ backoff });
}
