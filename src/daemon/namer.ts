import { messageOf } from "../platform/errors.ts";
import { logError } from "../platform/log.ts";
import { redact } from "../platform/redact.ts";
import { loadSettings } from "../platform/settings.ts";
import { oneLine } from "../platform/text.ts";
import { applyNames, outlineOf } from "../topics/outline.ts";
import type { TopicState } from "../topics/tracker.ts";
import { askModel } from "./ask-model.ts";
import { readDaemonRecord, updateDaemonRecord } from "./record.ts";
import { afterFailure, isNamingDue, NO_BACKOFF } from "./schedule.ts";

/** Has a model name topics, one call at a time. */
export class Namer {
  readonly #abort = new AbortController();
  #call?: Promise<void>;
  #backoff = readDaemonRecord()?.backoff ?? NO_BACKOFF;

  /** Makes a call if one is due, and tells whether it did. */
  async nameIfDue(state: TopicState, percentage: number): Promise<boolean> {
    const now = Date.now();
    if (
      this.#call ||
      this.#abort.signal.aborted ||
      now < this.#backoff.until ||
      state.offset === state.naming.last?.offset
    )
      return false;
    const { settings, problems } = loadSettings();
    // Settings that cannot be read may be the ones that turn the calls off.
    if (problems.some(({ key = "naming" }) => key === "naming")) return false;
    const outline = isNamingDue(state, percentage, settings, now) && outlineOf(state.context.segments);
    if (!outline) return false;

    const last: TopicState["naming"]["last"] = { at: now, offset: state.offset, percentage };
    state.naming.last = last;
    this.#call = (async () => {
      try {
        const { text, costUsd } = await askModel(outline.text, settings, this.#abort.signal);
        state.naming.calls++;
        state.naming.costUsd += costUsd;
        applyNames(outline, text);
        this.#backoff = NO_BACKOFF;
      } catch (error) {
        last.percentage = undefined; // The retry need not wait for growth.
        if (this.#abort.signal.aborted) return;
        logError("naming topics", error);
        this.#backoff = afterFailure(this.#backoff, oneLine(redact(messageOf(error)), 200), Date.now());
      }
      updateDaemonRecord({ backoff: this.#backoff });
    })();
    await this.#call.finally(() => {
      this.#call = undefined;
    });
    return true;
  }

  /** Ends the call that is under way, if any. */
  async stop(): Promise<void> {
    this.#abort.abort();
    await this.#call;
  }
}
