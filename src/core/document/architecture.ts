import { block, contentEnd, insertBlocks, removeBlocks, sectionOf } from "./edit.ts";
import { readGenerations } from "./generations.ts";
import { toFence } from "./inline.ts";
import { type Block, type Document, mainSection, ownBlocks } from "./tree.ts";

/** All that the section shows. Comments and what stands under a deeper heading are no part of the map. */
export function architectureBlocks(document: Document): Block[] {
  const section = mainSection(document, "architecture");
  const blocks = section ? ownBlocks(section) : [];
  return blocks.slice(0, contentEnd(blocks)).filter(({ raw }) => !raw.trimStart().startsWith("<!--"));
}

/** What a new map replaces: our fence, or the bare text that the older skill wrote. The rest is a person's own. */
export function snapshotBlocks(document: Document): Block[] {
  const blocks = architectureBlocks(document);
  const log = readGenerations(document);
  if (log.length === 0) return [];
  const fence = blocks.find(({ raw }) => /^(?:`{3,}|~{3,})(?:text)?[\r\n]/.test(raw));
  if (fence) return [fence];
  return log.some(({ at }) => at) ? [] : blocks;
}

/** Drops the fence of a text that is one fenced block and nothing else. */
function unfenced(text: string): string {
  const rows = text.replace(/\r\n?/g, "\n").replace(/^\n+/, "").trimEnd().split("\n");
  const fence = /^(?:`{3,}|~{3,})/.exec(rows[0] ?? "")?.[0];
  const whole = fence && rows.findIndex((row, index) => index > 0 && row.startsWith(fence)) === rows.length - 1;
  return (whole ? rows.slice(1, -1) : rows).join("\n");
}

export function readArchitecture(document: Document): string | undefined {
  const texts = architectureBlocks(document).map(({ raw }) => unfenced(raw));
  return texts.filter((text) => text.trim()).join("\n") || undefined;
}

/** The text goes into a fence, where nothing in it can start a section. */
export function writeArchitecture(document: Document, architecture: string): void {
  removeBlocks(document, snapshotBlocks(document));
  const text = unfenced(architecture)
    .replace(/(?<![ \t])[ \t]+$/gm, "")
    .replace(/^(?=<{7}|>{7}|<!-- handover)/gm, " ");
  if (!text) return;

  insertBlocks(document, sectionOf(document, "architecture"), 0, [block(document, "text", toFence(text))]);
}
