import { statIfExists } from "#core/files/read.ts";
import { orLog } from "#core/platform/log.ts";
import { userState } from "#core/state/store.ts";
import { type Heartbeat, topicsFile } from "../line/files.ts";
import { outlineOf } from "../topics/outline.ts";
import { progressFile, TopicTracker } from "../topics/tracker.ts";
import { updateDaemonRecord } from "./control.ts";
import { answerFile } from "./naming-call.ts";
import { isNamingDue, namingSettings } from "./schedule.ts";

/** Stands in for the window when a heartbeat has no percentage. */
const USUAL_WINDOW = 200_000;

/** Keeps one session's cache in step with its transcript. */
export class WatchedSession {
  heartbeat: Heartbeat;
  readonly transcript: string;
  readonly #tracker: TopicTracker;
  /** A write that failed is tried again. */
  #isUnpublished = false;
  #reading: Promise<unknown> = Promise.resolve();

  constructor(heartbeat: Heartbeat, transcript: string) {
    this.heartbeat = heartbeat;
    this.transcript = transcript;
    this.#tracker = new TopicTracker(transcript, progressFile(heartbeat.session).read());
  }

  /** Refreshes take turns, since what is stored must never be from the middle of a read. A failure is logged. */
  refresh(): Promise<unknown> {
    this.#reading = this.#reading.then(() => orLog(`following ${this.transcript}`, () => this.#follow()));
    return this.#reading;
  }

  /** Local names are published before the model is asked, so a slow call delays nothing. */
  async #follow(): Promise<void> {
    const { session, percentage } = this.heartbeat;
    if ((await this.#tracker.catchUp()) || this.#isUnpublished) this.#publish();
    this.#takeAnswer(session);
    this.#orderNames(session, percentage ?? (100 * this.#tracker.state.context.tokens) / USUAL_WINDOW);
  }

  /** Takes in the outcome of a call, if there is one. No other call starts until it is published. */
  #takeAnswer(session: string): void {
    const answer = answerFile(session);
    if (!statIfExists(answer.path)) return;
    const { asked, names, costUsd, backoff, refusal } = answer.read() ?? {};
    const { naming, context } = this.#tracker.state;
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
      this.#tracker.regroup();
      this.#publish();
    } finally {
      answer.remove();
    }
    if (backoff) updateDaemonRecord({ backoff });
  }

  /** The daemon serves every session, so it calls no model. The session's own statusline takes up the order. */
  #orderNames(session: string, percentage: number): void {
    const now = Date.now();
    const { state } = this.#tracker;
    const { naming, offset } = state;
    if (offset === naming.last?.offset || now < (naming.pausedUntil ?? 0)) return;
    const order = userState("statusline/orders", session);
    const settings = !statIfExists(order.path) && namingSettings();
    if (!settings || !isNamingDue(state, percentage, settings, now) || !outlineOf(state.context.segments)) return;
    naming.last = { at: now, offset, percentage };
    order.write({});
    this.#publish();
  }

  #publish(): void {
    const { state } = this.#tracker;
    this.#isUnpublished = true;
    const topics = state.topics.map(({ name, tokens, slot }) => ({ name, tokens, slot }));
    topicsFile(this.heartbeat.session).write({ topics });
    progressFile(this.heartbeat.session).write(state);
    this.#isUnpublished = false;
  }
}
