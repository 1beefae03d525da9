import { readFileSync } from "node:fs";
import fc from "fast-check";
import { parseChange } from "#core/document/change.ts";
import { parseDocument } from "#core/document/parse.ts";
import { renderDocument } from "#core/document/tree.ts";
import { viewDocument } from "#core/document/view.ts";
import { mergeChange } from "#features/handover/merge/merge.ts";

export const OLDER = readFileSync(new URL("../../fixtures/older-format.md", import.meta.url), "utf8");

export const view = (text) => viewDocument(parseDocument(text));

/** The text of the document after a change. */
export function apply(text, change, occasion = {}) {
  const previous = text ? parseDocument(text) : undefined;
  const now = new Date("2026-04-01T12:00:00Z");
  return renderDocument(
    mergeChange(previous, parseChange({ summary: "s", ...change }), { now, measured: {}, ...occasion }).document,
  );
}

const PIECES = [
  "\n",
  "\n\n",
  " ",
  "  ",
  "## Tasks",
  "# ",
  "-->",
  "<!--",
  "<!-- id:abc -->",
  "```",
  "`",
  "~~~",
  "- ",
  "1. ",
  "\\",
  "<br>",
  "<b>",
  " — ",
  "[x] ",
  "✅",
  "[2026-01-01] ",
  "---",
  "word",
  "é",
  "日本",
  "*",
  ">",
  "\t",
  "none",
];

/** Text made of what means something in Markdown, or to our own line shapes. */
export const markdown = fc.array(fc.constantFrom(...PIECES), { maxLength: 14 }).map((pieces) => pieces.join(""));
export const entryText = markdown.map((text) => text.trim()).filter(Boolean);
