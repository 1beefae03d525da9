import { fold, shorten } from "#core/text/text.ts";
import { EXPLAINS, RULES } from "./cues.ts";
import { isQuestion, type Passage, passagesOf, quote, spokenLength, termsIn } from "./passages.ts";

/** A message is known by its first words, so they always stay. */
const OPENING = 44;
const GAP = " … ".length;
const MAX_READ = 200_000;

/** A text in at most `max` characters on one line, with its point, wherever in the text that stands. */
export function gist(text: string, max: number): string {
  return gister(text)(max);
}

/** For a text that is tried at several lengths. */
export function gister(text: string): (max: number) => string {
  const whole = fold(text);
  let passages: Passage[] | undefined;
  let best: number[] = [];
  return (max) => {
    if (whole.length <= max || max < 2 * OPENING) return shorten(whole, max);
    if (!passages) {
      passages = passagesOf(
        text.length > MAX_READ ? `${text.slice(0, MAX_READ / 2)}\n${text.slice(-MAX_READ / 2)}` : text,
      );
      best = byPoint(passages);
    }
    const chosen = new Map([[0, shorten(whole, OPENING)]]);
    let room = max - OPENING - 1;
    for (const place of best) {
      const { text: passage = "" } = passages[place] ?? {};
      const available = room + (place === 0 ? OPENING : -GAP);
      if (passage.length > available && available < OPENING) break;
      const kept = bothEnds(passage, available);
      if (place === 0 && !whole.startsWith(passage.slice(0, OPENING))) continue;
      chosen.set(place, kept);
      room = available - kept.length;
    }
    const quoted = quote(passages, chosen);
    return chosen.has(passages.length - 1) || quoted.endsWith("…") ? quoted : `${quoted}…`;
  };
}

export function bothEnds(text: string, max: number): string {
  if (text.length <= max) return text;
  const tail = max < 2 * OPENING ? "" : text.slice(-Math.floor(max / 3)).replace(/^[\udc00-\udfff]/, "");
  return shorten(text, max - tail.length) + tail;
}

/**
 * The places of the passages, best first. A person's own sentence differs from what they pasted around it: it has few
 * digits and symbols, and its words do not come again in row after row.
 */
function byPoint(passages: readonly Passage[]): number[] {
  const terms = passages.map(({ text }) => [...termsIn(text.replace(/\d/g, "")).keys()]);
  const uses = new Map<string, number>();
  for (const term of terms.flat()) uses.set(term, (uses.get(term) ?? 0) + 1);

  const scores = passages.map(({ text, isCode }, place) => {
    const own = terms[place] ?? [];
    const freshness = own.reduce((sum, term) => sum + 1 / (uses.get(term) ?? 1), 0) / (own.length + 1);
    const symbols = (text.match(/[\d/\\=:;_{}[\]<>|()@#$]/g)?.length ?? 0) / spokenLength(text);
    const purpose = 1 + (RULES.test(text) ? 1.2 : 0) + (isQuestion(text) ? 1 : 0) + (EXPLAINS.test(text) ? 0.3 : 0);
    const edge = place === 0 || place === passages.length - 1 ? 1.6 : 1;
    return ((0.1 + freshness) * purpose * edge * (isCode ? 0.3 : 1)) / (1 + 12 * symbols);
  });
  return [...scores.keys()].sort((a, b) => (scores[b] ?? 0) - (scores[a] ?? 0));
}
