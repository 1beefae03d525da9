import { setTimeout as sleep } from "node:timers/promises";
import { Mcp } from "../test/harness/mcp.ts";
import { type Figure, race, ratio, type Setting } from "./measure.ts";

const FILES = 50_000;

export async function* snapshot({ box }: Setting): AsyncGenerator<Figure> {
  const name = (index: number) => `pkg${index % 50}/mod${index % 2000}/file${index}.txt`;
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
}
