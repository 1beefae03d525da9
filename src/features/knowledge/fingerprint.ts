// FNV-1a. The hashes are stored in documents, so none of this may ever change.
const BLANK = 0x811c9dc5 | 0;
const PRIME = 0x01000193;
const LINE_FEED = 0x0a;
const SPACE = 0x20;
const BYTE_ORDER_MARK = 0xbfbbef;

/**
 * A file as one number for each line that is not blank. White space and line ends do not count.
 * It keeps only typed arrays, since a session's start makes hundreds and must not wait for the collector.
 */
export class Fingerprint {
  readonly lineCount: number;
  /** For each such line, its number and its hash. */
  readonly lines: Int32Array;
  readonly hashes: Int32Array;
  readonly #prefixes: Int32Array;

  constructor(bytes: Buffer) {
    const [found, lastLine] = hashLines(bytes);
    this.lineCount = lastLine - Number(bytes.length === 0 || bytes.at(-1) === LINE_FEED);
    this.lines = keep(scratch.lines, found);
    this.hashes = keep(scratch.hashes, found);
    this.#prefixes = keep(scratch.prefixes, found + 1);
  }

  /** A function that hashes any `length` consecutive lines in constant time. */
  windows(length: number): (start: number) => number {
    let power = 1;
    for (let step = 0; step < length; step++) power = Math.imul(power, PRIME);
    return (start) => ((this.#prefixes[start + length] ?? 0) - Math.imul(this.#prefixes[start] ?? 0, power)) | 0;
  }
}

const arrays = (size: number) => ({
  lines: new Int32Array(size),
  hashes: new Int32Array(size),
  prefixes: new Int32Array(size),
});
let scratch = arrays(0);

/** Small copies come from Node's buffer pool, which is much cheaper than an allocation each. */
function keep(numbers: Int32Array, length: number): Int32Array {
  const { buffer, byteOffset } = Buffer.allocUnsafe(length * 4);
  const copy = new Int32Array(buffer, byteOffset, length);
  copy.set(numbers.subarray(0, length));
  return copy;
}

/** Fills `scratch`, and returns how many lines it holds and the number of the last line. */
function hashLines(bytes: Buffer): [found: number, lastLine: number] {
  if (scratch.lines.length < bytes.length / 2 + 2) scratch = arrays(bytes.length + 2);
  const { lines, hashes, prefixes } = scratch;
  const size = bytes.length;
  let found = 0;
  let line = 0;
  let hash = BLANK;
  for (let at = size > 2 && bytes.readUIntLE(0, 3) === BYTE_ORDER_MARK ? 3 : 0; at <= size; at++) {
    const byte = at < size ? (bytes[at] as number) : LINE_FEED;
    if (byte > SPACE) hash = Math.imul(hash ^ byte, PRIME);
    if (byte !== LINE_FEED) continue;
    line++;
    if (hash === BLANK) continue;
    prefixes[found + 1] = Math.imul(prefixes[found] as number, PRIME) + (hash ^ (hash >>> 15));
    lines[found] = line;
    hashes[found++] = hash;
    hash = BLANK;
  }
  return [found, line];
}
