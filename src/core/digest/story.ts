import { pickPassages, type Source } from "#core/prose/pick.ts";
import { redact } from "#core/text/redact.ts";

/** Something that was said in a session, and not by the user. It is a claim, not a fact. */
export interface Claim {
  /** `recap` is the client's own account, and a `message` came from a program or another session. */
  by: "agent" | "subagent" | "commit" | "plan" | "recap" | "message";
  text: string;
  /** It was the last word of a turn. */
  closing?: boolean;
  at?: string;
}

const WEIGHTS: Record<Claim["by"], number> = {
  agent: 1,
  subagent: 0.7,
  commit: 0.9,
  plan: 0.8,
  recap: 0.6,
  message: 0.5,
};
/** A digest holds this much of the story, from which each text picks again. */
const MAX_STORY_CHARS = 48_000;

/** What is recent counts most, since it may have overtaken the rest. */
export function weigh(claims: readonly Claim[], overhead: (claim: Claim) => number = () => 0): Source[] {
  const total = claims.reduce((sum, { text }) => sum + Math.min(text.length, 1500), 0);
  let after = total;
  return claims.map((claim, index) => {
    after -= Math.min(claim.text.length, 1500);
    const recency =
      1 + 1.2 * Math.exp(-after / 3000) + 0.8 * (1 - after / (total || 1)) + (index >= claims.length - 2 ? 1 : 0);
    return {
      text: claim.text,
      weight: WEIGHTS[claim.by] * recency * (claim.closing ? 1.15 : 1),
      overhead: overhead(claim),
    };
  });
}

/** The claims, cut down to their best passages if they are many. */
export function condense<T extends Claim>(claims: readonly T[], maxChars = MAX_STORY_CHARS): T[] {
  if (claims.reduce((sum, { text }) => sum + text.length, 0) <= maxChars) return [...claims];
  // A secret is known by what stands around it, so it goes before any cut.
  const picked = pickPassages(weigh(claims.map((claim) => ({ ...claim, text: redact(claim.text) }))), maxChars);
  return claims.flatMap((claim, index) =>
    picked[index] ? { ...claim, text: picked[index].replaceAll(" … ", "\n") } : [],
  );
}
