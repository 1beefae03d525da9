import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { until } from "../test/harness/sandbox.ts";
import { payload } from "../test/harness/statusline.ts";
import { largeTranscript } from "./large-transcript.ts";
import { type Figure, node, race, ratio, type Setting } from "./measure.ts";

const BARE =
  'const fs = require("node:fs"); fs.writeSync(1, JSON.parse(fs.readFileSync(0, "utf8")).model.display_name)';
const RIVAL = join(import.meta.dirname, "node_modules/ccstatusline/dist/ccstatusline.js");
const IDLE_SECONDS = 20;

export async function* statusline(setting: Setting): AsyncGenerator<Figure> {
  const { box } = setting;
  const { folder } = await box.json("install");
  const bare = box.write("../bare.cjs", BARE);

  for (const size of [4, 40, 400]) {
    const usage = { session: `s${size}`, transcript: largeTranscript(setting, size), tokens: 400_000 };
    const input = payload(usage);
    // Each redraw has news, and so must leave a heartbeat.
    const line = () =>
      node(box, [join(folder, "dist/statusline.cjs")], { input: payload({ ...usage, tokens: usage.tokens++ }) })();
    await until("the daemon's topics", async () => (await line()).includes("●"));

    const times = await race(60, { ours: line, bare: node(box, [bare], { input }) });
    yield ratio(`statusline against a bare script, ${size} MB`, times.ours, times.bare, 1.2);
    const other = await race(3, { rival: node(box, [RIVAL], { input }) });
    yield ratio(`ccstatusline against the same, ${size} MB`, other.rival, times.bare);
  }

  if (process.platform !== "linux") return console.log("The daemon's CPU and memory are measured on Linux only.");
  const { pid } = await box.json("daemon", "status");
  await sleep(2 * IDLE_SECONDS * 1000); // V8 tidies its heap for a while after the last work.
  const before = cpuTicks(pid);
  await sleep(IDLE_SECONDS * 1000);
  // A tick is a hundredth of a second, so ticks a second are percent.
  yield { what: "idle daemon, CPU", value: (cpuTicks(pid) - before) / IDLE_SECONDS, unit: "%", limit: 0.5 };
  const kilobytes = Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]);
  yield { what: "idle daemon, memory after all three", value: kilobytes / 1024, unit: " MB", limit: 80 };
}

function cpuTicks(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1]?.split(" ") ?? [];
  return Number(fields[11]) + Number(fields[12]);
}
