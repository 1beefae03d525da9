// What `handover continue` puts into a first prompt. It is not the user's words.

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

export function eventsInBriefing(text: string): TranscriptEvent[] {
  const [, session, title = ""] = (text.includes(TAG) && OPENING.exec(text)) || [];
  return session
    ? [
        { kind: "continues", session },
        { kind: "title", text: title, byUser: true },
      ]
    : [];
}
