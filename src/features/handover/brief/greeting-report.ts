import type { Generation } from "#core/document/generations.ts";
import { lines, oneLine, present } from "#core/text/text.ts";
import { type Recovery, recoveryNotice, renderRecovery } from "#features/sessions/recovery.ts";
import type { Brief } from "./brief.ts";
import { briefNotice, MAX_BRIEF_CHARS, renderBrief } from "./brief-report.ts";
import type { Greeting } from "./greeting.ts";

/** The recovery is newer than the document, so it gets the larger share where the two do not both fit. */
const LEAST_FOR_BRIEF = 3600;

export function renderGreeting({ brief, recovery, parentDocument }: Greeting, maxChars = MAX_BRIEF_CHARS): string {
  const parent =
    parentDocument && `This repository is a submodule. Its parent project has a handover, in ${parentDocument}.`;
  const room = maxChars - (parent?.length ?? 0) - 4;
  const least = brief && recovery ? renderBrief(brief, LEAST_FOR_BRIEF, recovery.saved) : "";
  const recovered = recovery ? renderRecovery(recovery, room - least.length) : "";
  const rest = room - recovered.length;
  const told = brief && (least && rest <= LEAST_FOR_BRIEF ? least : renderBrief(brief, rest, recovery?.saved));
  return present(told, recovered, parent).join("\n\n");
}

export function greetingNotice({ brief, problem, recovery }: Greeting): string {
  const recovered = recovery && recovery.saved !== "leads" && recoveryNotice(recovery);
  return lines(
    problem && `Handover not loaded. ${problem}`,
    brief && briefNotice(brief, Boolean(recovered)),
    recovered,
  );
}

export function renderNews(missed: readonly Generation[], brief: Brief | undefined, recovery?: Recovery): string {
  const news =
    missed.length > 0 &&
    lines(
      "This session was resumed. The handover below may be newer than what it last saw. The latest saves:",
      ...missed.slice(-5).map(({ number, summary }) => `- Generation ${number}: ${oneLine(summary, 160)}`),
    );
  return present(news, renderGreeting({ brief, recovery }, MAX_BRIEF_CHARS - (news || "").length)).join("\n\n");
}
