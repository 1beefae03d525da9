import { orLog } from "#core/platform/log.ts";
import { userState } from "#core/state/store.ts";
import type { Heartbeat, TopicCache } from "../line/files.ts";
import { type TopicState, TopicTracker } from "../topics/tracker.ts";
import { orderNames, takeAnswer } from "./namer.ts";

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
    this.#tracker = new TopicTracker(
      transcript,
      userState<TopicState>("statusline/progress", heartbeat.session).read(),
    );
  }

  /** Local names are published before the model is asked, so a slow call delays nothing. */
  async refresh(): Promise<void> {
    const tracker = this.#tracker;
    await this.#inTurn(async () => {
      const { session, percentage } = this.heartbeat;
      if ((await tracker.catchUp()) || this.#isUnpublished) this.#publish();
      takeAnswer(session, tracker.state, () => {
        tracker.regroup();
        this.#publish();
      });
      const used = percentage ?? (100 * tracker.state.context.tokens) / USUAL_WINDOW;
      if (orderNames(session, tracker.state, used)) this.#publish();
    });
  }

  /** What is stored must never be from the middle of a read. */
  #inTurn(step: () => unknown): Promise<unknown> {
    this.#reading = this.#reading.then(() => orLog(`following ${this.transcript}`, step));
    return this.#reading;
  }

  #publish(): void {
    const { state } = this.#tracker;
    this.#isUnpublished = true;
    const topics = state.topics.map(({ name, tokens, slot }) => ({ name, tokens, slot }));
    userState<TopicCache>("statusline/topics", this.heartbeat.session).write({ topics });
    userState("statusline/progress", this.heartbeat.session).write(state);
    this.#isUnpublished = false;
  }
}
