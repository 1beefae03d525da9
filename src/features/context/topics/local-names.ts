import { present, shorten } from "#core/text/text.ts";
import { MAX_NAME_COLUMNS, type Phrase, phrasesOf, stemsOf } from "./phrases.ts";
import type { Segment } from "./segments.ts";

/** How far each kind of text is trusted, how fast that fades along it, and what a word is worth that no other has. */
const SOURCES = {
  title: { trust: 2, fade: 0.2, alone: 1 },
  task: { trust: 1.6, fade: 0.15, alone: 1 },
  prompt: { trust: 1.15, fade: 0.05, alone: 0.7 },
  reply: { trust: 0.78, fade: 0.04, alone: 0.5 },
  action: { trust: 0.62, fade: 0.06, alone: 0.45 },
  remark: { trust: 0.56, fade: 0.04, alone: 0.45 },
  check: { trust: 0.42, fade: 0.06, alone: 0.45 },
};
type Source = keyof typeof SOURCES;
type Candidate = Phrase & { source: Source };
/** How many texts hold each stem. */
type Mentions = Map<string, number>;

/** A task or a command that only checks the work is a side step. */
const CHECK = /^(?:re-?)?(?:run|verify|confirm|compile|format|lint|vet|final|(?:build|test),? and)\b/i;
/** A segment offers this many phrases for the name of its topic. */
const MAX_OFFERED = 20;

/** Topics are worked out again at each reply, when only the newest segment has gained texts. */
const readings = new WeakMap<Segment, { size: number; offered: Candidate[]; mentions: Mentions; opening?: string }>();

function textsOf({ titles = [], task, prompt, actions, said = [] }: Segment): [Source, string][] {
  // The first thing that the agent says to a request often puts it in plainer words.
  const [reply, remark] = prompt ? [said.slice(0, 1), said.slice(1)] : [[], said];
  const texts = { title: titles, task: present(task), prompt: present(prompt), reply, action: actions, remark };
  const sourceOf = (kind: Source, text: string) => (/task|action/.test(kind) && CHECK.test(text) ? "check" : kind);
  return (Object.entries(texts) as [Source, string[]][]).flatMap(([kind, all]) =>
    [...new Set(all)].map((text): [Source, string] => [sourceOf(kind, text), text]),
  );
}

function read(segment: Segment) {
  const texts = textsOf(segment);
  const size = texts.length + segment.files.length;
  const known = readings.get(segment);
  if (known?.size === size) return known;

  const mentions: Mentions = new Map();
  const mention = (stems: string[]) => {
    for (const stem of new Set(stems)) mentions.set(stem, (mentions.get(stem) ?? 0) + 1);
  };
  mention(stemsOf(segment.files.map(([path]) => path.replace(/[./]/g, " ")).join(" ")));
  const ranked = texts
    .flatMap(([source, text]) => {
      const phrases = phrasesOf(text, source === "title");
      mention(phrases.flatMap(({ words }) => words.flat()));
      return phrases.map((phrase) => ({ ...phrase, source }));
    })
    .map((candidate) => ({ ...candidate, score: scoreOf(candidate, mentions) }))
    .sort((a, b) => b.score - a.score);
  const isAsked = (segment.prompt ?? segment.task) !== undefined;
  const opening = ranked.find((one) => (!isAsked || /task|prompt/.test(one.source)) && saysSomething(one, mentions));
  const reading = { size, offered: ranked.slice(0, MAX_OFFERED), mentions, opening: opening?.text };
  readings.set(segment, reading);
  return reading;
}

/** "yes, commit that" names nothing, and neither does one stray word that the work does not bear out. */
function saysSomething({ text, words }: Phrase, mentions: Mentions): boolean {
  return text.startsWith("/") || words.flat().some((stem) => words.length > 1 || (mentions.get(stem) ?? 0) > 1);
}

/** A phrase counts by its words, and for more where other texts repeat them. */
function scoreOf({ words, form, place, source }: Candidate, mentions: Mentions): number {
  const { trust, fade, alone } = SOURCES[source];
  let sum = 0;
  for (const stems of words) {
    const times = Math.max(0, ...stems.map((stem) => mentions.get(stem) ?? 0));
    sum += stems.length === 0 ? 0.3 : (times > 1 ? 1 + 0.3 * Math.log2(times) : alone) * stems.length ** 0.25;
  }
  return (trust / (1 + fade * place)) * form * sum ** 0.8;
}

/** What a segment sets out to do. `undefined` means that it goes on with the topic before. */
export function openingName(segment: Segment): string | undefined {
  return read(segment).opening;
}

/** The tokens that a text speaks for: a request's turn, a task's slices, or the work since the last commit. */
function reachOf(source: Source, segments: readonly Segment[], at: number): number {
  const stops = (next: Segment) => {
    if (source === "title") return next.titles ?? next.prompt;
    if (source === "task") return next.task !== segments[at]?.task;
    return source === "prompt" || source === "reply" ? next.prompt && (at > 0 || openingName(next)) : true;
  };
  let [from, to] = [at, at + 1];
  while (source === "title" && from > 0 && !segments[from - 1]?.titles) from--;
  while (to < segments.length && !stops(segments[to] as Segment)) to++;
  return segments.slice(from, to).reduce((sum, { tokens }) => sum + tokens, 0);
}

/** The phrase that best says what these segments were about and is not `taken`, or else their busiest file. */
export function localName(segments: readonly Segment[], taken: readonly string[]): string | undefined {
  const total = segments.reduce((sum, { tokens }) => sum + tokens, 1);
  const mentions: Mentions = new Map();
  for (const segment of segments)
    for (const [stem, times] of read(segment).mentions) mentions.set(stem, (mentions.get(stem) ?? 0) + times);

  let best: { text?: string; score: number } = { score: 0 };
  for (const [at, segment] of segments.entries())
    for (const candidate of read(segment).offered) {
      const whole = scoreOf(candidate, mentions);
      if (whole <= best.score || taken.includes(candidate.text)) continue;
      const score = whole * (0.3 + 0.7 * Math.sqrt(reachOf(candidate.source, segments, at) / total));
      if (score > best.score) best = { text: candidate.text, score };
    }
  const [path] = segments.flatMap(({ files }) => files).sort((a, b) => b[1] - a[1])[0] ?? [];
  return best.text ?? (path && shorten(path, MAX_NAME_COLUMNS));
}
