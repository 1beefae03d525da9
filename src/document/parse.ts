import { HandoverError } from "../platform/errors.ts";
import { refuseNewer } from "../platform/store.ts";
import { sectionForTitle } from "./sections.ts";
import { type Block, type Document, LIST_MARKER, type Section, splitLines } from "./tree.ts";

export const FORMAT_VERSION = 1;
export const FORMAT_MARK = /^<!-- handover format:(\d+)\b/m;

const HEADING = /^ {0,3}(#{1,6})(?:[ \t\u00a0]|$|(?=[\r\n])|(?<=##)(?=\p{L}))/u;
const UNDERLINE = /^ {0,3}(?:-{2,}|={2,})\s*$/;
const RULE = /^ {0,3}(?:(?:-[ \t]*){3,80}|(?:\*[ \t]*){3,80})[\r\n]*$/;
const FENCE = /^ {0,3}(`{3,}(?![^`]*`)(?!`)|~{3,})/;
const COMMENT = /^ {0,3}<!--/;

/**
 * Cuts the document into sections and blocks, by CommonMark's rules for headings, fences, comments
 * and lists. mdast takes longer on a large document than the whole brief may, so it checks this
 * parser in the tests instead.
 */
export function parseDocument(text: string, name = "The document"): Document {
  const lines = splitLines(text);
  refuseConflict(lines, name);
  refuseNewer(name, Number(FORMAT_MARK.exec(text)?.[1] ?? 0), FORMAT_VERSION);

  let section: Section = { heading: "", blocks: [] };
  const sections = [section];
  for (let start = 0; start < lines.length; ) {
    const { kind, end } = pieceAt(lines, start, name);
    const raw = lines.slice(start, end).join("");
    if (kind === "heading") {
      section = { key: sectionForTitle(raw), heading: raw, blocks: [] };
      sections.push(section);
    } else {
      section.blocks.push({ kind, raw });
    }
    start = end;
  }
  return { sections, eol: /\r\n|\r|\n/.exec(text)?.[0] ?? "\n" };
}

function pieceAt(lines: string[], start: number, name: string): { kind: Block["kind"] | "heading"; end: number } {
  const line = lines[start] ?? "";
  const level = HEADING.exec(line)?.[1]?.length;
  if (level) return { kind: level <= 2 ? "heading" : "subheading", end: start + 1 };
  if (FENCE.test(line)) return { kind: "text", end: fenceEnd(lines, start, name) };
  if (COMMENT.test(line)) return { kind: "text", end: commentEnd(lines, start) };
  if (isItem(line)) return { kind: "item", end: itemEnd(lines, start) };
  if (isUnderlined(lines, start)) return { kind: "heading", end: start + 2 };
  return { kind: "text", end: start + 1 };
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
    const wrapped = at === end && !startsBlock(line) && !(isUnderlined(lines, at) && sectionForTitle(line));
    if (indentOf(line) < nested && !wrapped) break;
    end = at + 1;
  }
  return end;
}

function startsBlock(line: string): boolean {
  if (line.startsWith("<!-- id:")) return false; // An editor wrapped an entry just before its comment.
  return [HEADING, FENCE, COMMENT, RULE, LIST_MARKER, /^ {0,3}>/].some((start) => start.test(line));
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
