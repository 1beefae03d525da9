// FNV-1a. The hashes are stored in documents, so none of this may ever change.
const [BLANK, PRIME] = [0x811c9dc5 | 0, 0x01000193];
const [LINE_FEED, SPACE, BYTE_ORDER_MARK] = [0x0a, 0x20, 0xfeff];

/** A file as one number for each line that is not blank. White space and line ends do not count. */
export class Fingerprint {
  readonly text: string;
  readonly lineCount: number;
  /** For each such line, its number and its hash. */
  readonly lines: number[] = [];
  readonly hashes: number[] = [];
  readonly #prefixes = [0];

  constructor(text: string) {
    this.text = text;
    let [line, hash] = [1, BLANK];
    for (let at = text.charCodeAt(0) === BYTE_ORDER_MARK ? 1 : 0; at <= text.length; at++) {
      const unit = at < text.length ? text.charCodeAt(at) : LINE_FEED;
      if (unit > SPACE) hash = Math.imul(hash ^ unit, PRIME);
      if (unit !== LINE_FEED) continue;
      if (hash !== BLANK) this.#add(line, hash);
      hash = BLANK;
      line++;
    }
    this.lineCount = line - (text === "" || text.endsWith("\n") ? 2 : 1);
  }

  #add(line: number, hash: number): void {
    this.#prefixes.push((Math.imul(this.#prefixes[this.lines.length] ?? 0, PRIME) + (hash ^ (hash >>> 15))) | 0);
    this.lines.push(line);
    this.hashes.push(hash);
  }

  /** A function that hashes any `length` consecutive lines in constant time. */
  windows(length: number): (start: number) => number {
    let power = 1;
    for (let step = 0; step < length; step++) power = Math.imul(power, PRIME);
    return (start) => ((this.#prefixes[start + length] ?? 0) - Math.imul(this.#prefixes[start] ?? 0, power)) >>> 0;
  }
}
