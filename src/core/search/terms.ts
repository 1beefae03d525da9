const UNSPACED = "\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Hangul}\\p{sc=Thai}ー";
const RUN = new RegExp(`([${UNSPACED}]+)|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}_])+`, "gu");
const WORD_BREAK = /_+|(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/u;

/** Without case, accents or width. */
export function plain(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .normalize("NFC")
    .toLowerCase()
    .replaceAll("ß", "ss");
}

/** An identifier counts whole and by its parts. A script without spaces counts by pairs of characters. */
export function termsOf(text: string): string[] {
  return [...text.normalize("NFKC").matchAll(RUN)].flatMap(([run, unspaced]) => {
    if (unspaced) return [...run].map((character, at, all) => character + (all[at + 1] ?? ""));
    const parts = run.split(WORD_BREAK).filter(Boolean);
    return (parts.length > 1 ? [parts.join(""), ...parts] : parts).map(plain);
  });
}

/** A word without what is probably its ending, in any language that inflects at the end. */
export function stemOf(term: string): string {
  return /\d/.test(term) ? term : term.slice(0, Math.max(4, term.length - (term.length > 6 ? 3 : 2)));
}
