import { STOP_WORDS } from "./stop-words.ts";

const MAX_WORDS = 3;
export const MAX_NAME_LENGTH = 26;

/** Words, identifiers and file names, or one mark that ends a phrase. Hiragana is grammar, so it ends one too. */
const TOKEN =
  /[\p{sc=Han}\p{sc=Katakana}ー]{1,12}|#\d+|(?:(?![\p{sc=Hiragana}\p{sc=Han}\p{sc=Katakana}])[\p{L}\p{N}\p{M}])+(?:[_.-][A-Za-z0-9]+)*|[^\s`"*@]/gu;

/** A hash, a measurement or an adverb. */
const NO_SUBJECT = /^(?:[0-9a-f]{7,}|\d[\d.]*[a-z]{0,2}|[a-z]{2,}(?:al|ful|ous|ive|ent|ect|ate|ed)ly)$/;

function withoutNoise(text: string): string {
  return text
    .replace(
      /https?:\/\/\S+?\/(issue|pull)s?\/(\d+)\S*/g,
      (_, kind, number) => `${kind === "pull" ? "PR" : kind} #${number}`,
    )
    .replace(/https?:\/\/\S+|\[(?:REDACTED|Image[^\]]*)\]|<\/?[\w-]+>/g, ",")
    .replace(/(?<![\w.~-])(?:[\w.~-]*\/)+(?=[\w.-])/g, "")
    .replace(/['’](?:s|d|t|m|ll|re|ve)\b/g, "");
}

function isContent(token: string): boolean {
  const isWord = /^#\d/.test(token) || (/\p{L}/u.test(token) && !/^\p{sc=Hiragana}/u.test(token));
  return (
    isWord && token.length > 1 && token.length <= 40 && !NO_SUBJECT.test(token) && !STOP_WORDS.has(token.toLowerCase())
  );
}

/** The runs of content words in a text. */
function phrasesOf(text: string): string[][] {
  const phrases: string[][] = [[]];
  for (const token of withoutNoise(text).match(TOKEN) ?? []) {
    if (isContent(token)) phrases.at(-1)?.push(token);
    else phrases.push([]);
  }
  return phrases.filter((phrase) => phrase.length > 0);
}

/** Rough stems of the words in a text, with identifiers taken apart. */
export function stemsOf(text: string): string[] {
  const words = phrasesOf(text)
    .flat()
    .flatMap((word) => word.split(/[_.-]|(?<=[a-z])(?=[A-Z])/));
  return words
    .filter((word) => word.length > 2 && isContent(word))
    .map((word) => word.toLowerCase().replace(/s$/, "").slice(0, 6));
}

/**
 * The most telling few words of a text. A phrase counts for more if it is early, holds an identifier,
 * or has words that the `evidence` of what was then done repeats.
 */
export function keyPhrase(text: string, evidence: ReadonlySet<string> = new Set()): string | undefined {
  const weigh = (word: string) =>
    1 +
    (/[a-z][A-Z]|[_.#-]|^[A-Z]{2}/.test(word) ? 0.6 : 0) +
    (stemsOf(word).some((stem) => evidence.has(stem)) ? 1.2 : 0);
  const ranked = phrasesOf(text)
    .map((phrase) => phrase.slice(0, MAX_WORDS))
    .map((words, place) => ({
      words,
      place,
      score: words.reduce((sum, word) => sum + weigh(word), 0) / (1 + place * 0.12),
    }))
    .sort((a, b) => b.score - a.score);
  const [best] = ranked;
  if (!best) return undefined;

  const second = ranked.find(({ words }) => !words.some((word) => best.words.includes(word)));
  const isThin = best.words.length === 1 && best.words.join("").length < 14;
  const chosen = isThin && second ? [best, second].sort((a, b) => a.place - b.place) : [best];
  const words = chosen.flatMap((phrase) => phrase.words).slice(0, MAX_WORDS);
  while (words.length > 1 && words.join(" ").length > MAX_NAME_LENGTH) words.pop();
  return words.map((word) => (/^\p{Lu}\p{Ll}+$/u.test(word) ? word.toLowerCase() : word)).join(" ");
}
