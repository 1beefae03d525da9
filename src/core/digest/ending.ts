import { oneLine, present } from "#core/text/text.ts";
import { localTime } from "#core/text/units.ts";
import type { TranscriptEvent } from "#core/transcript/events.ts";
import { isRequest } from "#core/transcript/user-text.ts";

const DESCRIPTIONS = {
  empty: "nothing was asked",
  answered: "ended after an answer",
  unanswered: "ended before the last message was answered",
  "cut-off": "cut off in mid-turn",
  interrupted: "interrupted by the user",
  limit: "stopped by a usage limit",
  error: "stopped by an API error",
} as const;

export interface Ending {
  kind: keyof typeof DESCRIPTIONS;
  detail?: string;
  /** When a limit ends, where the log says. */
  resetsAt?: string;
}

export function describeEnding({ kind, detail, resetsAt }: Ending): string {
  const until = resetsAt && `until ${localTime(new Date(resetsAt))}`;
  return present(DESCRIPTIONS[kind], until, !until && detail && `(${detail})`).join(" ");
}

function errorEnding({ error, text, resetsAt }: { error?: string; text: string; resetsAt?: string }): Ending {
  const limit = error === "rate_limit" || /\b(?:usage|rate|session|weekly|your) limit|limit reached/i.test(text);
  const detail = oneLine(text, 160) || error;
  return limit ? { kind: "limit", detail, resetsAt } : { kind: "error", detail };
}

/** How the session ends if this event of its main thread is the last. */
export function endingAfter(event: TranscriptEvent, before: Ending): Ending {
  switch (event.kind) {
    case "words":
      return isRequest(event) ? { kind: "unanswered" } : before;
    case "plan":
      return { kind: "unanswered" };
    case "answer":
      return { kind: event.final ? "answered" : "cut-off" };
    case "call":
      return { kind: "cut-off", detail: `during ${oneLine(event.name, 60)}` };
    case "result":
      return { kind: event.isError && event.text.startsWith("The user ") ? "interrupted" : "cut-off" };
    case "interrupt":
      return { kind: "interrupted" };
    case "apiError":
      return errorEnding(event);
    default:
      return before;
  }
}
