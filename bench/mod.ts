import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "../test/harness/client.ts";
import { Terminal } from "../test/harness/terminal.ts";
import { type Figure, median, nodeStart, race, ratio, type Setting } from "./measure.ts";

const TURNS = 20;

/** The line that the mod draws in the real client, by the times in the client's debug log. */
export async function* mod({ box }: Setting): AsyncGenerator<Figure> {
  await box.initRepository();
  await box.cli("install");
  box.write(join(box.home, ".claude/settings.json"), "{}");
  box.configure({ naming: false });
  const log = join(box.base, "debug.log");
  const client = await Client.create(box);
  const terminal = await Terminal.open(box, ["--debug-file", log]);
  for (let turn = 1; turn <= TURNS; turn++) {
    client.model.script({ text: "Done.", tokens: 20_000 + 1000 * turn });
    await terminal.type(`Add part ${turn}`);
    await terminal.shows(`(${20 + turn}k)`);
    await sleep(4000); // For a look at the topics, with nothing else going on.
  }
  const { start } = await race(20, { start: nodeStart(box) });

  function timesOf(pattern: RegExp): number[] {
    const times = [...box.read(log).matchAll(pattern)].map(([, time]) => Number(time));
    if (times.length < TURNS) throw new Error(`The client's log has only ${times.length} of ${pattern}.`);
    return times;
  }
  const drawn = median(timesOf(/handover@\S+ ui\.render settled in ([\d.]+)ms/g));
  yield ratio("a redraw through the mod, against a Node start", drawn, start, 0.1);
  yield ratio("asking the server for a new line, the same", median(timesOf(/__mod answered in (\d+)ms/g)), start);
}
