import { join } from "node:path";
import { orLog } from "#core/platform/log.ts";
import { cachedTopics } from "./cached-topics.ts";
import { readModRecord } from "./files.ts";
import type { Payload } from "./payload.ts";
import { renderLine } from "./render.ts";
import { lookFrom } from "./theme.ts";

/** Latin, Greek and Cyrillic, which need no library to measure. */
const ONE_CELL_EACH = /^[ -~\u00c0-\u024f\u0386-\u0481…]*$/;

async function loadStringWidth(): Promise<(text: string) => number> {
  const bundle: { stringWidth(text: string): number } = await import(join(import.meta.dirname, "width.cjs"));
  return bundle.stringWidth;
}

/** The line with the daemon's topics, for the command and for the mod. */
export async function drawLine(payload: Payload, columns: number, ascii?: boolean): Promise<string> {
  const topics = (await orLog("reading topics", () => cachedTopics(payload))) ?? [];
  const isNarrow = [payload.model, ...topics.map(({ name }) => name)].every((text) => ONE_CELL_EACH.test(text));
  const widthOf = isNarrow ? (text: string) => text.length : await loadStringWidth();
  const hasFresh = () => readModRecord().hasFresh;
  return renderLine(payload, topics, { ...lookFrom(process.env, ascii), columns, widthOf, hasFresh });
}
