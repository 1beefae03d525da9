// Runs at every redraw. Whatever is not needed every time is imported where it is used.
import { writeSync } from "node:fs";
import { join } from "node:path";
import { orLog } from "#core/platform/log.ts";
import { readStdinObject } from "#core/platform/stdin.ts";
import { parseObject } from "#core/text/json.ts";
import { cachedTopics } from "#features/context/line/cached-topics.ts";
import { readPayload } from "#features/context/line/payload.ts";
import { renderLine } from "#features/context/line/render.ts";
import { readLayers } from "#features/context/line/settings-layers.ts";
import { lookFrom } from "#features/context/line/theme.ts";
import { wakeDaemon } from "#features/context/line/wake-daemon.ts";

const STDOUT = 1;
const DEFAULT_COLUMNS = 120;
/** The client indents the line, and cuts it short of the right edge. */
const MARGIN = 4;
/** Latin, Greek and Cyrillic, which need no library to measure. */
const ONE_CELL_EACH = /^[ -~\u00c0-\u024f\u0386-\u0481…]*$/;

async function loadStringWidth(): Promise<(text: string) => number> {
  const bundle: typeof import("./width.ts") = await import(join(import.meta.dirname, "width.cjs"));
  return bundle.stringWidth;
}

async function main(): Promise<void> {
  const input = (await orLog("reading the statusline's input", readStdinObject)) ?? "";
  // We started the tool that has started us, and our line follows its output.
  if (process.env.HANDOVER_DRAWING) return;
  const payload = readPayload(parseObject(input) ?? {});
  const topics = (await orLog("reading topics", () => cachedTopics(payload))) ?? [];

  const isNarrow = [payload.model, ...topics.map(({ name }) => name)].every((text) => ONE_CELL_EACH.test(text));
  const widthOf = isNarrow ? (text: string) => text.length : await loadStringWidth();
  const width = Number.parseInt(process.env.COLUMNS ?? "", 10);
  const columns = width > 0 ? Math.max(width - MARGIN, Math.min(width, MARGIN)) : DEFAULT_COLUMNS;
  const line = renderLine(payload, topics, {
    ...lookFrom(process.env, process.argv.includes("--ascii")),
    columns,
    widthOf,
  });

  const layers = await orLog("reading the client's settings", () => readLayers(payload.folder));
  const above =
    layers &&
    process.argv.includes("--beneath") &&
    (await orLog("running the other statusline", async () =>
      (await import("#features/context/line/previous-line.ts")).previousLine(input, layers),
    ));
  writeSync(STDOUT, `${above || ""}${line}\n`);
  if (layers) await wakeDaemon(payload, layers, join(import.meta.dirname, "daemon.cjs"));
}

void orLog("drawing the statusline", main);
