import { HandoverError, refuseNewer } from "#core/platform/errors.ts";
import { decodeText } from "#core/text/decode.ts";
import { type SectionKey, sectionForTitle, sectionWithinTitle } from "./sections.ts";
import { type Block, type Document, LIST_MARKER, type Section, splitLines } from "./tree.ts";

export const FORMAT_VERSION = 1;
export const FORMAT_MARK = /^<!-- handover format:(\d+)\b/m;

const HEADING = /^ {0,3}(#{1,6})(?:[ \t\u00a0]|$|(?=[\r\n])|(?<=##)(?=\p{L}))/u;
const UNDERLINE = /^ {0,3}(?:-{2,}|={2,})\s*$/;
const RULE = /^ {0,3}(?:(?:-[ \t]*){3,80}|(?:\*[ \t]*){3,80})[\r\n]*$/;
const FENCE = /^ {0,3}(`{3,}(?![^`]*`)(?!`)|~{3,})/;
const COMMENT = /^ {0,3}<!--/;
const QUOTE = /^ {0,3}>/;
const BOLD_LINE = /^(\*\*|__)[^*_]{1,60}\1:?\s*$/;
/** The end of a line that Handover wrote. What a person types below it is no part of it. */
export const OUR_LINE_END = /(?:(?<!\\)<!-- (?:id|at):[^<>]*-->|\[status: ?[\w\\]+\\?\])\s*$/;

interface Piece {
  kind: Block["kind"];
  raw: string;
  /** Of a heading. */
  level?: number;
}

/**
 * Cuts the document into sections and blocks, by CommonMark's rules for headings, fences, comments
 * and lists. mdast takes longer on a large document than the whole brief may, so it checks this
 * parser in the tests instead.
 */
export function parseDocument(text: string, name = "The document"): Document {
  const lines = splitLines(text);
  refuseConflict(lines, name);
  refuseNewer(name, Number(FORMAT_MARK.exec(text)?.[1] ?? 0), FORMAT_VERSION);

  const pieces: Piece[] = [];
  for (let start = 0; start < lines.length; ) {
    const { kind, end, level } = pieceAt(lines, start, name);
    pieces.push({ kind, level, raw: lines.slice(start, end).join("") });
    start = end;
  }
  const level = sectionLevel(pieces);
  return { sections: intoSections(pieces, level), level, eol: /\r\n|\r|\n/.exec(text)?.[0] ?? "\n" };
}

/** For a version that git holds, which may have been committed with conflict markers. */
export function parseIfValid(bytes: Buffer): Document | undefined {
  try {
    return parseDocument(decodeText(bytes, "The document"));
  } catch (error) {
    if (error instanceof HandoverError) return undefined;
    throw error;
  }
}

/** The level that most of the known titles have. */
function sectionLevel(pieces: readonly Piece[]): number {
  const levels = pieces.flatMap(({ level, raw }) => (level && level <= 6 && sectionForTitle(raw) ? level : []));
  const votes = (level: number) => levels.filter((other) => other === level).length;
  return [1, 3, 4, 5, 6].reduce((best, level) => (votes(level) > votes(best) ? level : best), 2);
}

function intoSections(pieces: readonly Piece[], usual: number): Section[] {
  let section: Section = { heading: "", blocks: [] };
  const sections = [section];
  const top = Math.max(2, usual);
  let outer: SectionKey | undefined;
  let depth = top;
  for (const { kind, raw, level } of pieces) {
    const named = level ? sectionForTitle(raw) : undefined;
    if (level && (level <= depth || (named && named !== section.key))) {
      if (level <= top) outer = named ?? (level >= usual ? sectionWithinTitle(raw) : undefined);
      // After a known title that stood deeper, its siblings belong to the section around them again.
      section = { key: named ?? outer, heading: raw, blocks: [] };
      sections.push(section);
      depth = Math.max(top, level);
    } else {
      section.blocks.push({ kind, raw });
    }
  }
  return sections;
}

function pieceAt(lines: string[], start: number, name: string): Omit<Piece, "raw"> & { end: number } {
  const line = lines[start] ?? "";
  if (!line.trim()) return { kind: "text", end: start + 1 };
  const level = HEADING.exec(line)?.[1]?.length;
  if (level) return { kind: "subheading", level, end: start + 1 };
  if (FENCE.test(line)) return { kind: "text", end: fenceEnd(lines, start, name) };
  if (COMMENT.test(line)) return { kind: "text", end: commentEnd(lines, start) };
  if (isItem(line)) return { kind: "item", end: itemEnd(lines, start) };
  if (RULE.test(line)) return { kind: "text", end: start + 1 };
  if (isUnderlined(lines, start))
    return { kind: "subheading", level: lines[start + 1]?.includes("=") ? 1 : 2, end: start + 2 };
  if (BOLD_LINE.test(line) && sectionForTitle(line)) return { kind: "subheading", level: 7, end: start + 1 };
  return { kind: "paragraph", end: paragraphEnd(lines, start) };
}

function paragraphEnd(lines: string[], start: number): number {
  const isQuote = QUOTE.test(lines[start] ?? "");
  const goesOn = (at: number, line = lines[at] ?? "") =>
    isQuote
      ? QUOTE.test(line)
      : line.trim() && !startsBlock(line) && !isUnderlined(lines, at) && !OUR_LINE_END.test(lines[at - 1] ?? "");
  let end = start + 1;
  while (goesOn(end)) end++;
  return end;
}

function isItem(line: string): boolean {
  return LIST_MARKER.test(line) && !RULE.test(line);
}

function isUnderlined(lines: string[], at: number): boolean {
  return Boolean(lines[at]?.trim()) && UNDERLINE.test(lines[at + 1] ?? "");
}

function fenceEnd(lines: string[], start: number, name: string): number {
  const fence = FENCE.exec(lines[start] ?? "")?.[1] ?? "```";
  for (let at = start + 1; at < lines.length; at++) {
    const closing = /^ {0,3}(`+|~+)\s*$/.exec(lines[at] ?? "")?.[1];
    if (closing?.startsWith(fence)) return at + 1;
  }
  throw new HandoverError(
    `${name}, line ${start + 1}: this code fence is never closed, which hides the sections after it. Close it with ${fence.slice(0, 20)}.`,
  );
}

/** A comment that is still open when the next one starts was a stray `<!--`, and hides nothing. */
function commentEnd(lines: string[], start: number): number {
  for (let at = start; at < lines.length; at++) {
    if (at > start && lines[at]?.includes("<!--")) break;
    if (lines[at]?.includes("-->")) return at + 1;
  }
  return start + 1;
}

function itemEnd(lines: string[], start: number): number {
  const nested = indentOf(lines[start] ?? "") + 2;
  let end = start + 1;
  for (let at = end; at < lines.length; at++) {
    const line = lines[at] ?? "";
    if (!line.trim()) continue;
    const wrapped =
      at === end &&
      !startsBlock(line) &&
      !OUR_LINE_END.test(lines[at - 1] ?? "") &&
      !(isUnderlined(lines, at) && sectionForTitle(line));
    if (indentOf(line) < nested && !wrapped) break;
    end = at + 1;
  }
  return end;
}

function startsBlock(line: string): boolean {
  if (line.startsWith("<!-- id:")) return false; // An editor wrapped an entry just before its comment.
  return [HEADING, FENCE, COMMENT, RULE, LIST_MARKER, QUOTE].some((start) => start.test(line));
}

function indentOf(line: string): number {
  return (/^[ \t]*/.exec(line)?.[0] ?? "").replaceAll("\t", "    ").length;
}

function refuseConflict(lines: string[], name: string): void {
  const marker = lines.findIndex((line) => /^(?:<{7}|>{7})(?: |\s*$)/.test(line));
  if (marker === -1) return;
  throw new HandoverError(
    `${name}, line ${marker + 1}: a git conflict marker. Keep the lines you want from both sides, delete the markers, and try again. Or have it merged for you: \`handover init && git checkout -m .claude/handover.md\`.`,
  );
}
