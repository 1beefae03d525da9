/** Whether a text looks drawn by lot. Words and names stay in one class of character for a while; a key keeps changing. */
export function isRandom(text: string): boolean {
  const classes = text
    .replace(/[^A-Za-z0-9]/g, "")
    .replace(/[a-z]/g, "a")
    .replace(/[A-Z]/g, "A")
    .replace(/\d/g, "0");
  const changes = (classes.match(/(.)\1*/g)?.length ?? 0) - 1;
  // The capital that starts a word is no change.
  const inWords = classes.match(/Aaaa+/g)?.join("").length ?? 0;
  const isVaried = new Set(text).size >= Math.min(10, 0.6 * text.length);
  return isVaried && changes >= 0.28 * classes.length && inWords < 0.55 * classes.length;
}

/** The same for a text that `_` or `-` cuts into pieces. A name's pieces are mostly words and numbers. */
export function isRandomInPieces(text: string): boolean {
  const plain = text.split(/[_-]/).filter((piece) => /^(?:[A-Z]?[a-z]+|[A-Z]+|\d+)$/.test(piece));
  return plain.join("").length < 0.35 * text.length && isRandom(text);
}

export function hasEveryClass(text: string): boolean {
  return /[a-z]/.test(text) && /[A-Z]/.test(text) && /\d/.test(text);
}
