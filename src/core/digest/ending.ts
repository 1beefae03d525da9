import { oneLine } from "#core/text/text.ts";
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
}

export function describeEnding({ kind, detail }: Ending): string {
  return detail ? `${DESCRIPTIONS[kind]} (${detail})` : DESCRIPTIONS[kind];
}

function errorEnding(error: string | undefined, text: string): Ending {
  const limit = error === "rate_limit" || /\b(?:usage|rate|session|weekly|your) limit|limit reached/i.test(text);
  return { kind: limit ? "limit" : "error", detail: oneLine(text, 160) || error };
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
      return errorEnding(event.error, event.text);
    default:
      return before;
  }
}
