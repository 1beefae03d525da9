import { fold, lines, oneLine, present } from "#core/text/text.ts";

export const WIP_PREFIX = "wip: handover — ";
const TRAILER = "Handover-Work: ";

/** The trailer names the work that the commit belongs to, whatever becomes of its subject. */
export function wipMessage(
  summary: string,
  nextSteps: readonly string[],
  work: string,
): { message: string; trailer: string } {
  const steps = nextSteps.map((step, index) => `${index + 1}. ${fold(step)}`);
  const paragraphs = present(WIP_PREFIX + oneLine(summary, 200), steps.length > 0 && lines("Next steps:", ...steps));
  return { message: paragraphs.join("\n\n"), trailer: TRAILER + work };
}

/** On any line: a hook may have added a paragraph, and a rebase may have joined several messages. */
export function worksNamedIn(message: string): string[] {
  const named = message.split("\n").filter((line) => line.startsWith(TRAILER));
  return [...new Set(named.map((line) => line.slice(TRAILER.length).trim()))];
}

/**
 * Those of earlier releases have only the subject. A commit of the user's stays theirs when a rebase squashes a WIP
 * commit into it, which puts our subject below their words. A hook would put only a ticket's name there.
 */
export function isWipMessage(message: string): boolean {
  const [above = "", ours] = message.split(`\n${WIP_PREFIX}`);
  const isUsers = ours !== undefined && /\S\s+\S/.test(above) && !above.includes(WIP_PREFIX);
  return message.startsWith(WIP_PREFIX) || (!isUsers && worksNamedIn(message).length > 0);
}
