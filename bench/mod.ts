import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "../test/harness/client.ts";
import { Terminal } from "../test/harness/terminal.ts";
import { type Figure, median, nodeStart, race, ratio, type Setting } from "./measure.ts";

const REDRAWS = 20;

/** The line that the mod draws in the real client, by the times in the client's debug log. */
export async function* mod({ box }: Setting): AsyncGenerator<Figure> {
  await box.initRepository();
  await box.cli("install");
  box.write(join(box.home, ".claude/settings.json"), "{}");
  box.configure({ naming: false });
  const log = join(box.base, "debug.log");
  await Client.create(box);
  const terminal = await Terminal.open(box, ["--debug-file", log]);
  await terminal.type("Add a cache");
  await terminal.shows("● setup");
  const [{ id }] = await box.json("sessions");
  await sleep(5000);
  // New topics make a redraw while the client has nothing else to do.
  const from = box.read(log).length;
  for (let redraw = 1; redraw <= REDRAWS; redraw++) {
    const topics = [{ name: `part ${redraw} of it`, tokens: 20_000, slot: 1 }];
    box.write(join(box.home, `.claude/handover/statusline/topics/${id}.json`), JSON.stringify({ version: 1, topics }));
    await terminal.shows(`part ${redraw} of it`);
  }
  await sleep(2000); // The log is written in batches.
  const { start } = await race(20, { start: nodeStart(box) });

  function timesOf(pattern: RegExp): number[] {
    const times = [...box.read(log).slice(from).matchAll(pattern)].map(([, time]) => Number(time));
    if (times.length < REDRAWS) throw new Error(`The client's log has only ${times.length} of ${pattern}.`);
    return times;
  }
  const drawn = median(timesOf(/handover@\S+ ui\.render settled in ([\d.]+)ms/g));
  yield ratio("a redraw through the mod, against a Node start", drawn, start, 0.1);
  yield ratio("asking the server for a new line, the same", median(timesOf(/__mod answered in (\d+)ms/g)), start);
}
