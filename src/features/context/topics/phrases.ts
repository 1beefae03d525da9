import { spokenLength } from "#core/prose/passages.ts";
import { ROLES, type Role } from "#core/prose/words.ts";

export const MAX_NAME_COLUMNS = 30;
const fits = (text: string) => text.length + spokenLength(text) <= 2 * MAX_NAME_COLUMNS;

interface Word {
  text: string;
  role: Role;
  /** No space parts it from the word before. */
  isJoined: boolean;
  stems: string[];
}

/** Words that stand together in a text, and could be a name. */
export interface Phrase {
  text: string;
  /** The stems of each word that carries its meaning. */
  words: string[][];
  /** About 1 if it is whole and specific, and less the more of it was cut off. */
  form: number;
  /** How many words that could start a name come before it. */
  place: number;
}

const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー]/u;
const LETTER = `(?:(?!${UNSPACED.source})[\\p{L}\\p{N}\\p{M}])`;
/** A stretch of a script without spaces; a word, an identifier, a flag or a file name; or one mark. */
const TOKEN = new RegExp(`${UNSPACED.source}+|(?:#|--|^/)?${LETTER}+(?:[_./+-]${LETTER}+)*|[^\\s\`"“”'*@_]`, "gu");
/** A hash, a measurement or an adverb. */
const NO_SUBJECT =
  /^(?:(?=.*\d)[0-9a-f-]{7,}|\d[\d.]*[a-z]{0,2}|[a-z]{2,}(?:al|ful|ous|ive|ent|ect|ate|ed|ck|ean|it)ly)$/;
const PARTICIPLE = /^[a-z]{3,}[^e]ed$/;
/** These belong to the word before them. */
const OBJECT = /^(?:it|them|me|us|up|out|off|\d+)$/;
/** A block of code, a quoted sentence, a log's fields or a run of settings. */
const PASTED = /```.*?(?:```|$)|(?<!\w)["“](?:[^\s"”]+ ){4,}[^"”]*(?:["”]|$)|[\w-]+=\S+|(?:\w+: (?:\S+ )?){3}.*/g;
const FILE_NAME = /\w\.[a-z]{1,4}$/;
/** A heading that has a capital on every word keeps them. */
const SENTENCE_CAPITAL = /(?<=^|[.!?:] )\p{Lu}(?=\p{Ll}+(?![\p{L}.])(?! \p{Lu}\p{Ll}+(?!\p{L})))/gu;

let segmenter: Intl.Segmenter | undefined;

function withoutNoise(text: string): string {
  return text
    .replace(/^(?:#?[\w/-]+(?: \d+)?(?:\([^)]*\))?!?|\w+ Plan): /, "")
    .replace(/^\/[\w-]+:/, "/")
    .replaceAll("を", " ")
    .replace(/\b(up|out) (to|of) date\b/g, "$1-$2-date")
    .replace(/\b(issue|PR) (?=\d)/gi, "$1 #")
    .replace(SENTENCE_CAPITAL, (letter) => letter.toLowerCase())
    .replace(/https?:\/\/\S+?\/(?:(issue)|pull)s?\/(\d+)\S*/g, (_, kind = "PR", number) => `${kind} #${number}`)
    .replace(PASTED, ",")
    .replace(/https?:\/\/\S+|\[(?:REDACTED|Image[^\]]*|an image)\]|<\/?[\w-]+>|[!-~]+…$/g, ",")
    .replace(/(?<![\w.~-])(?:[\w.~-]*\/){2,}|(?<![\w.~-])[\w.~-]+\/(?=[\w-]+\.\w)/g, "")
    .replace(/['’](?:s|d|t|m|ll|re|ve)\b|\(s?\)|(?<!\p{L})[ld]['’]/gu, "");
}

function roleOf(text: string): Role {
  const listed = ROLES.get(text.toLowerCase());
  const isProperName = listed === "filler" ? /^[A-Z]/.test(text) : /^(?!OK|PR)[A-Z]{2,3}$/.test(text);
  if (listed && !isProperName) return listed;
  if (/^#\d/.test(text)) return "subject";
  const isWord = /\p{L}/u.test(text) && !/^\p{sc=Hiragana}+$/u.test(text) && (text.length > 1 || UNSPACED.test(text));
  if (!isWord || text.length > MAX_NAME_COLUMNS || NO_SUBJECT.test(text)) return "break";
  return FILE_NAME.test(text) ? "routine" : "subject";
}

function piecesOf(token: string): string[] {
  if (!UNSPACED.test(token)) return [token];
  segmenter ??= new Intl.Segmenter(undefined, { granularity: "word" });
  return Array.from(segmenter.segment(token), ({ segment }) => segment);
}

const ENDING = /(?<=...)(?:ing|ed|es|e|s)$/i;
const stemOf = (word: string) => word.replace(ENDING, "").toLowerCase().slice(0, 6);

function wordsOf(text: string): Word[] {
  const words: Word[] = [];
  let end = -1;
  for (const { 0: token, index } of withoutNoise(text).matchAll(TOKEN)) {
    for (const [place, piece] of piecesOf(token).entries()) {
      const role = roleOf(piece);
      const parts = role === "subject" ? piece.split(/[_./-]|(?<=[a-z])(?=[A-Z])/) : [];
      const stems = parts.filter((part) => roleOf(part) === "subject").map(stemOf);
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
function toll(word: Word, last: Word | undefined, isTitle: boolean): number {
  if (word.role === "article") return isTitle || last?.role === "link" ? 1 : 0.55;
  if (word.role === "link") return word.text === "and" ? 0.72 : 0.95;
  // Nouns before a noun are singular, so this is a statement, such as "server drops requests".
  return continues(word) && /^[a-z]{2,}[^isu]s$/.test(last?.text ?? "") && carries(last) ? 0.6 : 1;
}

/** How whole a phrase is that starts at this word. A run that is too long for the legend loses its first words. */
function beginning(all: readonly Word[], at: number, text: string, isTitle: boolean): number {
  const [word, before, longer] = [all[at] as Word, all[at - 1], `${all[at - 1]?.text} ${text}`];
  if (/^(?:don|doesn|not|never|no)$/.test(before?.text ?? "")) return 0.4;
  if (PARTICIPLE.test(word.text) && !continues(all[at + 1])) return 0.4;
  if (carries(before) || (continues(before) && carries(all[at - 2]))) return fits(longer) ? 0.5 : 0.8;
  if (before?.role === "link") return 0.85;
  return carries(word) || before?.role === "article" ? 1 : isTitle ? 0.86 : 0.76;
}

/** How whole a phrase is that ends at this word. A verb is cut off from its object, and a noun from its head. */
function ending(all: readonly Word[], at: number): number {
  const { text = "", role } = all[at + 1] ?? {};
  if (continues(all[at + 1]) || role === "article" || role === "filler") return 0.4;
  if (OBJECT.test(text) || (all[at - 1]?.text === "to" && role !== "link" && /^[a-z]/.test(text))) return 0.5;
  return PARTICIPLE.test(all[at]?.text ?? "") ? 0.7 : 1;
}

/** A slash command or a long identifier stands alone. Other lone words say little, as do those of every session. */
function breadth(text: string, words: readonly Word[]): number {
  const stems = words.reduce((sum, word) => sum + word.stems.length, 0);
  if (text.startsWith("/")) return 1.8;
  return words.length === 1 && stems < 3 ? 0.45 : ([0.5, 0.75, 0.9][stems] ?? 1);
}

/** Every run of a text's words that fits the legend, with no grammar at its ends and no articles. */
export function phrasesOf(source: string, isTitle: boolean): Phrase[] {
  const all = wordsOf(source);
  const phrases: Phrase[] = [];
  let [place, standing] = [-1, 1];
  for (const [start, first] of all.entries()) {
    if ((first.role === "clause" || first.text === "(") && start > 0) standing = 0.7;
    else if (/^[.!?:;]$/.test(first.text)) standing = 1;
    if (!continues(first) && first.role !== "deed") continue;
    place++;
    const words: Word[] = [];
    let [text, form, lastKept] = ["", standing, start];
    for (let at = start, word = all[at]; word && word.role !== "break" && word.role !== "clause"; word = all[++at]) {
      if (at > start && (word.role === "deed" || (word.role === "link" && words.at(-1) !== all[at - 1]))) break;
      if (at > start) form *= toll(word, all[at - 1], isTitle);
      if (word.role === "article" || word.role === "filler") continue;
      text += at === start || (word.isJoined && lastKept === at - 1) ? word.text : ` ${word.text}`;
      lastKept = at;
      if (!fits(text)) break;
      if (word.role === "link") continue;
      words.push(word);
      const whole = form * beginning(all, start, text, isTitle) * ending(all, at) * breadth(text, words);
      if (words.some(carries)) phrases.push({ text, words: words.map(({ stems }) => stems), form: whole, place });
    }
  }
  return phrases;
}
