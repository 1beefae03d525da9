// What `handover continue` and `/fresh` put into a first prompt. It is not the user's words.

import { fold } from "#core/text/text.ts";
import type { TranscriptEvent } from "./events.ts";

const TAG = "handover-brief";
const OPENING = new RegExp(`<${TAG}(?: from="([\\w-]+)" about="([^"]*)")?>`);

/** `from` is the session that the new one goes on from. */
export function asBriefing(text: string, from?: { id: string; title: string }): string {
  const source = from ? ` from="${from.id}" about="${from.title.replace(/["<>]/g, "'")}"` : "";
  return `<${TAG}${source}>\n${text.replaceAll(`${TAG}>`, `${TAG} >`)}\n</${TAG}>`;
}

export function withoutBriefing(text: string): string {
  const end = text.lastIndexOf(`</${TAG}>`);
  const start = end === -1 ? -1 : text.search(OPENING);
  return start === -1 || end < start ? text : text.slice(0, start) + text.slice(end + TAG.length + 3);
}

const titled = (text: string): TranscriptEvent => ({ kind: "title", text, byUser: true });

export function eventsInBriefing(text: string): TranscriptEvent[] {
  const [, session, title = ""] = (text.includes(TAG) && OPENING.exec(text)) || [];
  return session ? [{ kind: "continues", session }, titled(title)] : [];
}

const FRESH_PROMPT = /Continue from the handover\. The first next step: (.*)(?:\nThe work: (.*))?/;

/** The first prompt of the session that `/fresh` starts. */
export function freshPrompt(step: string, title: string): string {
  return `Continue from the handover. The first next step: ${fold(step)}\nThe work: ${title}`;
}

/** The client wraps that prompt in words of its own, which nobody said. */
export function eventsInFreshPrompt(text: string): TranscriptEvent[] | undefined {
  const [, step, title = step] = FRESH_PROMPT.exec(text.slice(0, 4000)) ?? [];
  return title ? [{ kind: "words", source: "command", text: "/fresh" }, titled(title)] : undefined;
}
