// Runs at every redraw. Whatever is not needed every time is imported where it is used.

import { writeSync } from "node:fs";
import { join } from "node:path";
import { orLog } from "#core/platform/log.ts";
import { readStdinObject } from "#core/platform/stdin.ts";
import { parseObject } from "#core/text/json.ts";
import { drawLine } from "#features/context/line/draw.ts";
import { readPayload } from "#features/context/line/payload.ts";
import { readLayers } from "#features/context/line/settings-layers.ts";
import { wakeDaemon } from "#features/context/line/wake-daemon.ts";

const STDOUT = 1;
const DEFAULT_COLUMNS = 120;
/** The client indents the line, and cuts it short of the right edge. */
const MARGIN = 4;

async function main(): Promise<void> {
  const input = (await orLog("reading the statusline's input", readStdinObject)) ?? "";
  // We started the tool that has started us, and our line follows its output.
  if (process.env.HANDOVER_DRAWING) return;
  const payload = readPayload(parseObject(input) ?? {});
  const width = Number.parseInt(process.env.COLUMNS ?? "", 10);
  const columns = width > 0 ? Math.max(width - MARGIN, Math.min(width, MARGIN)) : DEFAULT_COLUMNS;
  const line = await drawLine(payload, columns, process.argv.includes("--ascii"));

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
