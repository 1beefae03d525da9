import { block, contentEnd, insertBlocks, removeBlocks, sectionOf } from "./edit.ts";
import { toFence } from "./inline.ts";
import { type Block, type Document, ownBlocks } from "./tree.ts";

/** Comments and deeper headings are a person's own. */
export function snapshotBlocks(document: Document): Block[] {
  const section = document.sections.find(({ key }) => key === "architecture");
  const blocks = section ? ownBlocks(section) : [];
  return blocks.slice(0, contentEnd(blocks)).filter(({ raw }) => !raw.trimStart().startsWith("<!--"));
}

/** Drops the fence of a text that is one fenced block and nothing else. */
function unfenced(text: string): string {
  const rows = text.replace(/\r\n?/g, "\n").replace(/^\n+/, "").trimEnd().split("\n");
  const fence = /^`{3,}/.exec(rows[0] ?? "")?.[0];
  const whole = fence && rows.findIndex((row, index) => index > 0 && row.startsWith(fence)) === rows.length - 1;
  return (whole ? rows.slice(1, -1) : rows).join("\n");
}

export function readArchitecture(document: Document): string | undefined {
  const raws = snapshotBlocks(document).map(({ raw }) => raw);
  return unfenced(raws.join("")) || undefined;
}

/** The text goes into a fence, where nothing in it can start a section. */
export function writeArchitecture(document: Document, architecture: string): void {
  removeBlocks(document, snapshotBlocks(document));
  const text = unfenced(architecture).replace(/^(?=<{7}|>{7}|<!-- handover)/gm, " ");
  if (!text) return;

  insertBlocks(document, sectionOf(document, "architecture"), 0, [block(document, "text", toFence(text))]);
}
