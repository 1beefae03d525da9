import { fold } from "#core/text/text.ts";

/** A sentence, or a row of a list: the smallest piece of a text that can be quoted. */
export interface Passage {
  text: string;
  /** It is from a block of code or a table. */
  isCode: boolean;
}

const DENSE_SCRIPT = /[\u2e80-\ud7ff\uf900-\ufaff]/g;

/** About how many characters the text would take in English. One Chinese, Japanese or Korean character says more. */
export function spokenLength(text: string): number {
  return text.length + 2 * (text.match(DENSE_SCRIPT)?.length ?? 0);
}

export function isQuestion(text: string): boolean {
  return /[?？؟]["'”)*_]*$/.test(text);
}

const SENTENCE_END = /(?<=[.!?؟।])(?<!\b(?:e\.g|i\.e|vs|etc|cf)\.|^\d+\.) (?=[^a-z ])|(?<=[。！？])/;
/** A shorter piece means little alone, so it stays with the next. */
const FRAGMENT = 28;
const MAX_PASSAGE = 420;

/** Cuts Markdown or plain text into passages. Emphasis and rules go, and a heading joins what it heads. */
export function passagesOf(text: string): Passage[] {
  const passages: Passage[] = [];
  let [inFence, lead] = [false, ""];
  const add = (piece: string, isCode: boolean) => {
    passages.push({ text: lead + piece, isCode });
    lead = "";
  };
  for (const raw of text.split("\n")) {
    const row = fold(raw);
    if (/^(?:```|~~~)/.test(row)) inFence = !inFence;
    else if (/^[-=*_|:`─━ ]*$/.test(row)) continue;
    else if (inFence || row.startsWith("|")) for (const piece of wrap(row)) add(piece, true);
    else {
      const plain = row.replace(/^(?:#+|[-*+•>]) /, "").replace(/(?<![\w/*])\*\*([^*/][^*]*)\*\*/g, "$1");
      const isHeading = /^#+ |^(?:\d+\. )?\*\*[^*]+\*\*:?$/.test(row) || (plain.endsWith(":") && plain.length < 50);
      if (isHeading && lead.length + plain.length < 120) lead += `${plain.replace(/[:.]$/, "")}: `;
      else for (const sentence of sentencesOf(plain).flatMap(wrap)) add(sentence, false);
    }
  }
  if (lead) passages.push({ text: lead.trim(), isCode: false });
  return passages;
}

function sentencesOf(row: string): string[] {
  const sentences: string[] = [];
  let held = "";
  for (const piece of row.split(SENTENCE_END)) {
    held = held ? `${held} ${piece.trim()}` : piece.trim();
    if (spokenLength(held) < FRAGMENT) continue;
    sentences.push(held);
    held = "";
  }
  return held.trim() ? [...sentences, held.trim()] : sentences;
}

/** Text with no full stops is cut at a comma, or else at a space. */
function wrap(sentence: string): string[] {
  const pieces: string[] = [];
  let start = 0;
  while (sentence.length - start > MAX_PASSAGE) {
    const window = sentence.slice(start, start + MAX_PASSAGE / 2).replace(/[\ud800-\udbff]$/, "");
    const end = [", ", " "].map((gap) => window.lastIndexOf(gap) + 1).find((at) => at > FRAGMENT) ?? window.length;
    pieces.push(window.slice(0, end).trim());
    start += end;
  }
  return [...pieces, sentence.slice(start).trim()];
}

/** The chosen passages in their order, with a mark wherever something between them was left out. */
export function quote(passages: readonly Passage[], chosen: ReadonlyMap<number, string>): string {
  const places = [...chosen.keys()].sort((a, b) => a - b);
  const pieces = places.map((place, index) => {
    const before = places[index - 1];
    if (before === undefined) return chosen.get(place);
    const joint = before < place - 1 ? " … " : /[.!?:,;…。！？\\|{(]$/.test(passages[before]?.text ?? "") ? " " : "; ";
    return joint + chosen.get(place);
  });
  return pieces.join("").replaceAll("… … ", "… ");
}

const TERM = /[\w][\w./-]*\w|[\u00c0-\u2000]{3,}|[\u2e80-\ud7ff]{1,2}/g;

/** What a text speaks of. A name from the code, a path or a number tells more than a word does. */
export function termsIn(text: string): Map<string, number> {
  const terms = new Map<string, number>();
  for (const term of text.match(TERM) ?? []) {
    const isName = /[a-z][A-Z]|\w[_./]\w|\d\d|[a-z]\d/.test(term);
    if (isName) terms.set(term.slice(term.lastIndexOf("/") + 1).toLowerCase(), 1);
    else if (term.length > 3 || term > "\u00bf") terms.set(term.slice(0, 7).toLowerCase(), 0.4);
  }
  return terms;
}
