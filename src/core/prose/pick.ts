import { announces, EXPLAINS, LOOKS_AHEAD } from "./cues.ts";
import { isQuestion, type Passage, passagesOf, quote, termsIn } from "./passages.ts";

export interface Source {
  text: string;
  /** How much its passages count against those of the other sources. */
  weight: number;
  /** What showing any of it costs, such as a label. */
  overhead: number;
}

interface Candidate {
  source: number;
  place: number;
  text: string;
  terms: Map<string, number>;
  weight: number;
  /** Its worth for each character when last looked at. It can only fall. */
  worth: number;
}

const GAP = " … ".length;
/** What is left of a term's worth each time that it has been said. */
const REPEAT = 0.3;
/** With this many characters of a source shown, more of it is worth half. */
const SATURATION = 1500;
/** Below this, a passage adds nothing, and the room is better left to the caller. */
const WORTHLESS = 0.0002;

/**
 * For each source, the passages that tell most in `room` characters together, or "". It takes the passage that says
 * most that is new for its length, again and again, so that of two that say the same only the weightier stays.
 * `known` is what the reader is told elsewhere.
 */
export function pickPassages(sources: readonly Source[], room: number, known = ""): string[] {
  const passages = sources.map(({ text }) => passagesOf(text));
  const chosen = sources.map(() => new Map<number, string>());
  const left = new Map([...termsIn(known).keys()].map((term) => [term, 0.6]));
  const spent = sources.map(() => 0);
  const worthOf = ({ terms, weight, text, source }: Candidate) => {
    let news = 0;
    for (const [term, value] of terms) news += value * (left.get(term) ?? 1);
    return (weight * news) / (text.length + 40) / (1 + (spent[source] ?? 0) / SATURATION);
  };

  const queue = passages.flatMap((own, source) =>
    own.map((passage, place): Candidate => {
      const weight = (sources[source]?.weight ?? 0) * weightOf(passage, place, own.length);
      return { source, place, text: passage.text, terms: termsIn(passage.text), weight, worth: 0 };
    }),
  );
  for (const candidate of queue) candidate.worth = worthOf(candidate);
  queue.sort((a, b) => a.worth - b.worth);

  let free = room;
  for (let next = queue.pop(); next && next.worth > WORTHLESS && free > 20; next = queue.pop()) {
    const own = chosen[next.source];
    const cost = next.text.length + (own?.size ? GAP : (sources[next.source]?.overhead ?? 0));
    if (cost > free) continue;
    next.worth = worthOf(next);
    if (next.worth < (queue.at(-1)?.worth ?? 0)) {
      queue.splice(placeFor(next, queue), 0, next);
      continue;
    }
    own?.set(next.place, next.text);
    free -= cost;
    spent[next.source] = (spent[next.source] ?? 0) + cost;
    for (const term of next.terms.keys()) left.set(term, (left.get(term) ?? 1) * REPEAT);
  }
  return passages.map((own, source) => quote(own, chosen[source] ?? new Map()));
}

function placeFor({ worth }: Candidate, ascending: readonly Candidate[]): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((ascending[middle]?.worth ?? 0) <= worth) low = middle + 1;
    else high = middle;
  }
  return low;
}

function weightOf({ text, isCode }: Passage, place: number, total: number): number {
  const isLast = place === total - 1;
  // An agent leads with its conclusion, and a long text has more that is detail.
  const prominence = (place === 0 ? 1.3 : 1) / (1 + total / 80);
  if (isCode) return 0.4 * prominence;
  if (EXPLAINS.test(text) || LOOKS_AHEAD.test(text)) return (announces(text) ? 1 : 1.7) * prominence;
  // An announcement is worth only the names in it.
  if (announces(text) || (isLast && /[:：]$/.test(text)))
    return /`|\w[_./]\w|[a-z][A-Z]/.test(text) ? 0.4 * prominence : 0;
  return (isLast && isQuestion(text) ? 1.3 : 1) * prominence;
}
