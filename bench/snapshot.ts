import { setTimeout as sleep } from "node:timers/promises";
import { Mcp } from "../test/harness/mcp.ts";
import { type Figure, median, race, ratio, type Setting } from "./measure.ts";

const FILES = 50_000;

export async function* snapshot({ box }: Setting): AsyncGenerator<Figure> {
  const name = (index: number) => `pkg${index % 50}/mod${index % 2000}/file${index}.txt`;
  // So many files set off a gc, which would otherwise run on beside the measurements.
  await box.git("config", "--global", "gc.autoDetach", "false");
  await box.initRepository(
    Object.fromEntries(Array.from({ length: FILES }, (_, index) => [name(index), `${index}\n`])),
  );
  await sleep(1100); // Git rereads files that are no older than its index.
  await box.git("status");
  const mcp = await Mcp.start(box);
  let round = 0;

  const times = await race(15, {
    async ours() {
      for (const file of [name(1), name(777), `new${++round}.txt`]) box.write(file, `${round}`);
      if (!(await mcp.beforeShell("git reset --hard")).context) throw new Error("No snapshot was taken.");
    },
    status: () => box.git("status"),
  });
  yield ratio("a snapshot of 50,000 files, against git status", times.ours, times.status, 3);

  const edit = () => box.write(name(1), `${++round}`);
  let waited: number[] = [];
  const firstWrite = (thinking: number) => async () => {
    edit();
    await mcp.hook("UserPromptSubmit");
    await sleep(thinking);
    const start = performance.now();
    await mcp.beforeEdit(name(2));
    waited.push(performance.now() - start);
  };
  await race(9, { atOnce: firstWrite(0) });
  yield ratio("the wait of a turn's first write, if it comes at once", median(waited), times.status, 3);
  waited = [];
  await race(5, { later: firstWrite(1000) });
  yield ratio("the same, after the model has thought for a second", median(waited), times.status);

  const removing = (length: number) => () =>
    mcp.beforeShell(`rm -rf ${Array.from({ length }, (_, index) => name(index + 1)).join(" ")}`);
  const lines = await race(5, { long: removing(1000), short: removing(100) });
  yield ratio("guarding rm with 1,000 operands, against 100", lines.long, lines.short, 10);
}
