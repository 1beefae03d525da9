import { spokenLength } from "#core/prose/passages.ts";
import { ROLES, type Role } from "./words.ts";

export const MAX_NAME_COLUMNS = 30;

export interface Word {
  text: string;
  role: Role;
  /** No space parts it from the word before. */
  isJoined: boolean;
  stems: string[];
}

/** Words that stand together in a text, and could be a name. */
export interface Phrase {
  text: string;
  /** Those that carry its meaning. */
  words: Word[];
  /** About 1 if it comes early and is whole, and less the more of it was cut off. */
  form: number;
}

const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー]/u;
const LETTER = `(?:(?!${UNSPACED.source})[\\p{L}\\p{N}\\p{M}])`;
/** A stretch of a script without spaces; a word, an identifier, a flag or a file name; or one mark. */
const TOKEN = new RegExp(`${UNSPACED.source}+|(?:#|--|^/)?${LETTER}+(?:[_./+-]${LETTER}+)*|[^\\s\`"“”'*@_]`, "gu");
/** A hash, a measurement or an adverb. */
const NO_SUBJECT =
  /^(?:(?=.*\d)[0-9a-f-]{7,}|\d[\d.]*[a-z]{0,2}|[a-z]{2,}(?:al|ful|ous|ive|ent|ect|ate|ed|ck|ean|it)ly)$/;
const FILE_NAME = /\w\.[a-z]{1,4}$/;
/** A heading that has a capital on every word keeps them. */
const SENTENCE_CAPITAL = /(?<=^|[.!?:] )\p{Lu}(?=\p{Ll}+(?![\p{L}.])(?! \p{Lu}\p{Ll}+(?!\p{L})))/gu;

let segmenter: Intl.Segmenter | undefined;

function withoutNoise(text: string): string {
  return text
    .replace(/^(?:[a-z]+(?:\([^)]*\))?!?|Plan): /, "")
    .replace(/^\/[\w-]+:/, "/")
    .replaceAll("を", " ")
    .replace(/\b(issue|PR) (?=\d)/gi, "$1 #")
    .replace(SENTENCE_CAPITAL, (letter) => letter.toLowerCase())
    .replace(
      /https?:\/\/\S+?\/(issue|pull)s?\/(\d+)\S*/g,
      (_, kind, number) => `${kind === "pull" ? "PR" : kind} #${number}`,
    )
    .replace(/https?:\/\/\S+|\[(?:REDACTED|Image[^\]]*|an image)\]|<\/?[\w-]+>| \([^()]*\)|[!-~]+…$/g, ",")
    .replace(/(?<![\w.~-])(?:[\w.~-]*\/){2,}|(?<![\w.~-])[\w.~-]+\/(?=[\w-]+\.\w)/g, "")
    .replace(/['’](?:s|d|t|m|ll|re|ve)\b|\(s?\)|(?<!\p{L})[ld]['’]/gu, "");
}

function roleOf(text: string): Role {
  const listed = /^[A-Z]{2,3}$/.test(text) && text !== "OK" ? undefined : ROLES.get(text.toLowerCase());
  if (listed) return listed;
  if (/^#\d/.test(text)) return "subject";
  const isWord = /\p{L}/u.test(text) && !/^\p{sc=Hiragana}+$/u.test(text) && (text.length > 1 || UNSPACED.test(text));
  if (!isWord || text.length > MAX_NAME_COLUMNS || NO_SUBJECT.test(text)) return "break";
  return FILE_NAME.test(text) ? "routine" : "subject";
}

function wordsOf(text: string): Word[] {
  const words: Word[] = [];
  let end = -1;
  for (const { 0: token, index } of withoutNoise(text).matchAll(TOKEN)) {
    let pieces = [token];
    if (UNSPACED.test(token)) {
      segmenter ??= new Intl.Segmenter(undefined, { granularity: "word" });
      pieces = Array.from(segmenter.segment(token), ({ segment }) => segment);
    }
    for (const [place, piece] of pieces.entries()) {
      const role = roleOf(piece);
      const parts = role === "subject" ? piece.split(/[_./-]|(?<=[a-z])(?=[A-Z])/) : [];
      const stems = parts
        .filter((part) => roleOf(part) === "subject")
        .map((part) =>
          part
            .toLowerCase()
            .replace(/(?<=...)(?:ing|ed|es|e|s)$/, "")
            .slice(0, 6),
        );
      words.push({ text: piece, role, isJoined: place > 0 || index === end, stems });
    }
    end = index + token.length;
  }
  return words;
}

/** Rough stems of the words that tell a text's subject, with identifiers taken apart. */
export function stemsOf(text: string): string[] {
  return wordsOf(text).flatMap(({ stems }) => stems);
}

const carries = (word: Word | undefined) => word?.role === "subject" || word?.role === "routine";
const continues = (word: Word | undefined) => carries(word) || word?.role === "noun";

/** What each word that a phrase runs across costs it. Before an article stands a verb, which a name can do without. */
function toll(word: Word, last: Word | undefined): number {
  if (word.role === "article") return last?.role === "link" ? 1 : 0.62;
  if (word.role === "link") return word.text === "and" ? 0.72 : 0.9;
  return 1;
}

/** How whole a phrase is that starts at this word. */
function beginning(all: readonly Word[], at: number): number {
  const before = all[at - 1];
  if (carries(before) || (continues(before) && carries(all[at - 2]))) return 0.6;
  if (before?.role === "link") return 0.9;
  return carries(all[at]) || before?.role === "article" ? 1 : 0.8;
}

/** How whole a phrase is that ends between these two words. */
function ending(last: Word, next: Word | undefined): number {
  if (continues(next) || next?.role === "article" || next?.role === "filler") return 0.55;
  return /[a-z]{3}ed$/.test(last.text) ? 0.8 : 1;
}

function phrasesFrom(all: readonly Word[], start: number, initialForm: number): Phrase[] {
  const phrases: Phrase[] = [];
  const words: Word[] = [];
  let [text, form, lastKept] = ["", initialForm, start];
  for (let at = start, word = all[at]; word && word.role !== "break"; word = all[++at]) {
    if (at > start && (word.role === "deed" || (word.role === "link" && !words.includes(all[at - 1] as Word)))) break;
    form *= toll(word, all[at - 1]);
    if (word.role === "article" || word.role === "filler") continue;
    text += at === start || (word.isJoined && lastKept === at - 1) ? word.text : ` ${word.text}`;
    lastKept = at;
    if (text.length + spokenLength(text) > 2 * MAX_NAME_COLUMNS) break;
    if (word.role === "link") continue;
    words.push(word);
    if (words.some(carries)) phrases.push({ text, words: [...words], form: form * ending(word, all[at + 1]) });
  }
  return phrases;
}

/** Every run of a text's words that fits the legend, with no grammar at its ends and no articles. */
export function phrasesOf(text: string): Phrase[] {
  const all = wordsOf(text);
  let place = 0;
  return all.flatMap((word, start) => {
    if (!continues(word) && word.role !== "deed") return [];
    return phrasesFrom(all, start, beginning(all, start) / (1 + 0.04 * place++));
  });
}
