import { Fingerprint } from "./fingerprint.ts";

/** Ties a citation to content. It names no commit, so it survives a squash and works in a fresh clone. */
export interface Anchor {
  hash: number;
  /** Lines that are not blank. */
  length: number;
  /** Short hashes of the lines around, and how often the file had these lines: both tell copies apart. */
  before: number;
  after: number;
  copies: number;
  /** One word of the lines, by which git can search for a renamed file. */
  probe: string;
}

export interface Range {
  line: number;
  end: number;
}

export function writeAnchor({ hash, length, before, after, copies, probe }: Anchor): string {
  return [...[hash >>> 0, length, before, after, copies].map((number) => number.toString(36)), probe].join(".");
}

export function readAnchor(text = ""): Anchor | undefined {
  if (!/^(?:[0-9a-z]{1,7}\.){5}[^\s.\0]{0,60}$/.test(text)) return undefined;
  const [hash = 0, length = 0, before = 0, after = 0, copies = 0] = text
    .split(".", 5)
    .map((digits) => Number.parseInt(digits, 36));
  return { hash: hash | 0, length, before, after, copies, probe: text.slice(text.lastIndexOf(".") + 1) };
}

/** Without a range, the whole file. */
export function anchorTo(bytes: Buffer, given?: Range): Anchor {
  const file = new Fingerprint(bytes);
  const range = given ?? { line: 1, end: file.lineCount };
  const start = file.lines.filter((line) => line < range.line).length;
  const length = file.lines.filter((line) => line <= range.end).length - start;
  const hash = file.windows(length)(start);
  const rows = bytes.toString().split("\n", range.end);
  const cited = rows.slice(range.line - 1).join("\n");
  const words = cited.slice(0, 20_000).match(WORD) ?? [];
  return {
    hash,
    length,
    before: neighbour(file, start - 1),
    after: neighbour(file, start + length),
    copies: matches(file, { hash, length }).length,
    probe: words.reduce((longest, word) => (word.length > longest.length ? word : longest), ""),
  };
}

/** With no digit in it or beside it, a word is unlikely to be part of a secret. */
const WORD = /(?<![\p{L}\p{N}_+/-])[\p{L}_]{2,30}(?![\p{L}\p{N}_+/-])/gu;

function neighbour(file: Fingerprint, index: number): number {
  return ((file.hashes[index] ?? 0) >>> 0) % 36 ** 4;
}

function matches(file: Fingerprint, { hash, length }: Pick<Anchor, "hash" | "length">): number[] {
  if (length === 0 || length > file.lines.length) return [];
  const hashAt = file.windows(length);
  const starts: number[] = [];
  for (let start = 0; start + length <= file.lines.length; start++) if (hashAt(start) === hash) starts.push(start);
  return starts;
}

export function isWhole(file: Fingerprint, { hash, length }: Anchor): boolean {
  return file.lines.length === length && file.windows(length)(0) === hash;
}

/** Where the anchored lines are now. In another file, a short match needs a neighbour to bear it out. */
export function findLines(file: Fingerprint, anchor: Anchor, last: Range, isOtherFile = false): Range | undefined {
  if (anchor.length === 0) return isOtherFile || last.end > file.lineCount ? undefined : last;
  const all = matches(file, anchor).map((start) => ({
    line: file.lines[start] ?? 0,
    end: file.lines[start + anchor.length - 1] ?? 0,
    neighbours:
      Number(neighbour(file, start - 1) === anchor.before) +
      Number(neighbour(file, start + anchor.length) === anchor.after),
  }));
  const [best] = all.toSorted(
    (a, b) => b.neighbours - a.neighbours || Math.abs(a.line - last.line) - Math.abs(b.line - last.line),
  );
  const needed = all.length < anchor.copies ? 2 : isOtherFile && anchor.length < 3 ? 1 : 0;
  if (!best || best.neighbours < needed) return undefined;
  return best.line >= last.line && best.end <= last.end ? last : { line: best.line, end: best.end };
}

/** Where lines that were changed probably are: between their old neighbours. */
export function guessLines(file: Fingerprint, anchor: Anchor, last: Range): Range {
  const only = (mark: number) => {
    const found = [...file.hashes.keys()].filter((index) => neighbour(file, index) === mark);
    return found.length === 1 ? found[0] : undefined;
  };
  const [before, after, span] = [only(anchor.before), only(anchor.after), last.end - last.line];
  const [first, final] = [
    before === undefined ? undefined : file.lines[before + 1],
    after === undefined ? undefined : file.lines[after - 1],
  ];
  const line = Math.max(1, Math.min(file.lineCount, first ?? (final ? final - span : last.line)));
  return { line, end: Math.max(line, Math.min(file.lineCount, final ?? line + span)) };
}
