import { redact } from "#core/text/redact.ts";
import { fold } from "#core/text/text.ts";
import { isGoOn, LOOKS_AHEAD } from "./cues.ts";
import { bothEnds } from "./gist.ts";
import { isQuestion, passagesOf, spokenLength } from "./passages.ts";

const BARE = 12;
const SHORT = 60;
const MAX_QUOTE = 400;

export function saysGoOn(text: string): boolean {
  return text.length <= SHORT && isGoOn(text);
}

/** Whether a message is too slight to say what the work is. */
export function isBare(text: string): boolean {
  return text.length <= SHORT && (spokenLength(text) <= BARE || saysGoOn(text));
}

/** What a short reply answers: the questions that the agent ended on, and the option that the reply names. */
export function answeredBy(reply: string, said: string): string | undefined {
  if (reply.length > SHORT || spokenLength(reply) > SHORT) return undefined;
  const passages = passagesOf(redact(said).slice(-6000)).map(({ text }) => text);
  const label = /(?:^|[\s(#])([b-z\d]|a(?![ ][a-z]{2}))(?:$|[\s).,:!])/i.exec(reply.normalize("NFKC"))?.[1];
  const isOption = label ? new RegExp(`(?:^|: |\\| |\\(|option )${label}(?:[).:]| [-—–|(])`, "i") : undefined;
  const naming = passages.flatMap((text, place) => (isOption?.test(text.normalize("NFKC")) ? place : []));
  // The passage that starts with the label says what the option is; others only mention it.
  const option = naming.findLast((place) => isOption && passages[place]?.search(isOption) === 0) ?? naming.at(-1);
  const question = passages.findLastIndex((text, place) => place >= passages.length - 8 && /[?？؟]/.test(text));
  const closing = question === -1 && isBare(reply) ? passages.length - 1 : question;
  if (closing === -1) return undefined;
  const quoted = passages.filter((_, place) => place === option || place === closing);
  return quoted.map((text) => bothEnds(text, MAX_QUOTE / quoted.length)).join(" … ");
}

/** What a text says is still to do: from its last heading or sentence that looks ahead, or else its closing question. */
export function statedNext(text: string): string | undefined {
  const passages = passagesOf(text.slice(-6000)).flatMap(({ text, isCode }) => (isCode ? [] : text));
  const leads = passages.findLastIndex((passage) => LOOKS_AHEAD.test(fold(passage).slice(0, 24)));
  const from = leads === -1 ? passages.findLastIndex((passage) => LOOKS_AHEAD.test(passage)) : leads;
  const closing = passages.at(-1);
  const ahead = from === -1 ? [] : passages.slice(from, from + (leads === -1 ? 1 : 4));
  const stated = new Set([...ahead, ...(closing && isQuestion(closing) ? [closing] : [])]);
  return stated.size > 0 ? bothEnds([...stated].join(" "), MAX_QUOTE) : undefined;
}
