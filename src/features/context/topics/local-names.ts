import { present, shorten } from "#core/text/text.ts";
import { MAX_NAME_COLUMNS, type Phrase, phrasesOf, stemsOf, type Word } from "./phrases.ts";
import type { Segment } from "./segments.ts";

/** How well each kind of text says what the work was about. */
const TRUST = { title: 1.5, task: 1.3, prompt: 1, reply: 0.72, action: 0.58, remark: 0.5 };
type Source = keyof typeof TRUST;

/** A segment offers this many phrases for the name of its topic. */
const MAX_OFFERED = 20;

interface Candidate extends Phrase {
  source: Source;
  pairs: string[];
}

interface Reading {
  candidates: Candidate[];
  /** How many of the segment's texts hold each stem, and each pair of neighbouring words. */
  mentions: Map<string, number>;
  opening?: string;
  /** How many texts were read. A segment only ever gains them. */
  size: number;
}

/** Topics are worked out again at each reply, when only the newest segment has changed. */
const readings = new WeakMap<Segment, Reading>();

function textsOf({ titles = [], task, prompt, actions, said = [] }: Segment): [Source, string][] {
  // The first thing that the agent says to a request often puts it in plainer words.
  const [reply, remark] = prompt ? [said.slice(0, 1), said.slice(1)] : [[], said];
  const texts = { title: titles, task: present(task), prompt: present(prompt), reply, action: actions, remark };
  return (Object.keys(TRUST) as Source[]).flatMap((source) =>
    [...new Set(texts[source])].map((text): [Source, string] => [source, text]),
  );
}

function pairsIn(words: readonly Word[]): string[] {
  const keys = words.map(({ text }) => text.toLowerCase().replace(/s$/, ""));
  return keys.slice(1).map((key, at) => `${keys[at]} ${key}`);
}

function read(segment: Segment): Reading {
  const texts = textsOf(segment);
  const size = texts.length + segment.files.length;
  const known = readings.get(segment);
  if (known?.size === size) return known;

  const mentions = new Map<string, number>();
  const mention = (terms: string[]) => {
    for (const term of new Set(terms)) mentions.set(term, (mentions.get(term) ?? 0) + 1);
  };
  mention(stemsOf(segment.files.map(([path]) => path.replace(/[./]/g, " ")).join(" ")));
  const all = texts.flatMap(([source, text]) => {
    const phrases = phrasesOf(text).map((phrase) => ({ ...phrase, source, pairs: pairsIn(phrase.words) }));
    mention(phrases.flatMap(({ words, pairs }) => [...words.flatMap(({ stems }) => stems), ...pairs]));
    return phrases;
  });
  const ranked = all
    .map((candidate) => ({ candidate, score: scoreOf(candidate, mentions) }))
    .sort((a, b) => b.score - a.score)
    .map(({ candidate }) => candidate);
  const isAsked = segment.prompt !== undefined || segment.task !== undefined;
  const opening = ranked.find(
    (candidate) => (!isAsked || /^(?:task|prompt)$/.test(candidate.source)) && saysSomething(candidate, mentions),
  );
  const reading = { candidates: ranked.slice(0, MAX_OFFERED), mentions, opening: opening?.text, size };
  readings.set(segment, reading);
  return reading;
}

/** "yes, commit that" names nothing, and neither does one stray word that the work does not bear out. */
function saysSomething({ text, words }: Phrase, mentions: Reading["mentions"]): boolean {
  const stems = words.flatMap((word) => word.stems);
  const isBorneOut = stems.some((stem) => (mentions.get(stem) ?? 0) > 1);
  return text.startsWith("/") || isBorneOut || (stems.length > 0 && words.length > 1);
}

/** A phrase counts by its words, and for more where other texts repeat them, above all in the same order. */
function scoreOf({ text, words, pairs, form, source }: Candidate, mentions: Reading["mentions"]): number {
  const echo = (term: string) => Math.log2(Math.max(1, mentions.get(term) ?? 0));
  const worth = words.map(({ stems }) => (stems.length === 0 ? 0.3 : 1 + 0.3 * Math.max(...stems.map(echo))));
  const sum = worth.reduce((total, value) => total + value, 0);
  const repeats = Math.min(2, Math.max(0, ...pairs.map(echo)));
  return TRUST[source] * form * breadthOf(text, words) * sum ** 0.8 * (1 + 0.15 * repeats);
}

/** A slash command is a whole request. Any other lone word says little, and so do words that every session has. */
function breadthOf(text: string, words: readonly Word[]): number {
  if (text.startsWith("/")) return 1.8;
  if (words.length === 1) return 0.45;
  return words.some(({ stems }) => stems.length > 0) ? 1 : 0.6;
}

/** What a segment sets out to do. `undefined` means that it goes on with the topic before. */
export function openingName(segment: Segment): string | undefined {
  return read(segment).opening;
}

/** The phrase that best says what these segments were about, other than the names that are `taken`. */
export function localName(segments: readonly Segment[], taken: readonly string[]): string | undefined {
  const largest = Math.max(1, ...segments.map(({ tokens }) => tokens));
  const mentions = new Map<string, number>();
  for (const segment of segments)
    for (const [term, times] of read(segment).mentions) mentions.set(term, (mentions.get(term) ?? 0) + times);

  let best: { text?: string; score: number } = { score: 0 };
  for (const [place, segment] of segments.entries()) {
    // What opened the topic and what it was committed as speak for all of it, however little they took.
    const share = 0.45 + 0.55 * Math.sqrt(segment.tokens / largest);
    for (const candidate of read(segment).candidates) {
      const speaksForAll = candidate.source === "title" || place === 0;
      const score = scoreOf(candidate, mentions) * (speaksForAll ? Math.max(share, 0.9) : share);
      if (score > best.score && !taken.includes(candidate.text)) best = { text: candidate.text, score };
    }
  }
  return best.text ?? busiestFile(segments);
}

function busiestFile(segments: readonly Segment[]): string | undefined {
  const [path] = segments.flatMap(({ files }) => files).sort((a, b) => b[1] - a[1])[0] ?? [];
  return path && shorten(path, MAX_NAME_COLUMNS);
}
