import { rmSync } from "node:fs";
import { KB, MB } from "../src/core/text/units.ts";
import { codexLog, type Deed, geminiLog, openCodeLog, storeCodex } from "../test/harness/logs.ts";
import { usageOf } from "./digest.ts";
import { type Figure, nodeStart, race, ratio, type Setting } from "./measure.ts";

const OUTPUT = "ok  \tshop/cart\t0.01s — a line of a test run's output\n".repeat(150);

/** Turns of ten commands and an edit each. */
function deeds(turns: number): Deed[] {
  return Array.from({ length: turns }, (_, turn): Deed[] => [
    { says: `Mend part ${turn} of the cart` },
    ...Array.from({ length: 10 }, () => ({ runs: `go test ./part${turn}`, code: 0, output: OUTPUT })),
    { writes: `part${turn % 200}.go` },
    { answers: `Part ${turn} is mended. The totals were off by one.` },
  ]).flat();
}

function ofSize(write: (work: Deed[]) => string, megabytes: number): string {
  return write(deeds(Math.ceil((10 * megabytes * MB) / Buffer.byteLength(write(deeds(10))))));
}

export async function* otherAgents(setting: Setting): AsyncGenerator<Figure> {
  const { box } = setting;
  const shapes: Record<string, (work: Deed[]) => string> = {
    Codex: (work) => codexLog(box.project, work),
    "Gemini CLI": (work) => geminiLog(box.project, work),
    "Gemini CLI, as one object": (work) => geminiLog(box.project, work, "whole"),
    OpenCode: (work) => openCodeLog(box.project, work),
  };
  for (const [name, write] of Object.entries(shapes)) {
    const path = box.write("../large.log", ofSize(write, 100));
    const { kilobytes } = await usageOf(setting, ["digest", path]);
    yield { what: `digest of 100 MB of ${name}, peak memory`, value: kilobytes / KB, unit: " MB", limit: 200 };
    rmSync(path);
  }

  await box.initRepository();
  const hook = () => box.hook({ hook_event_name: "SessionStart", session_id: "next" });
  async function measure(what: string): Promise<Figure> {
    const times = await race(30, { hook, start: nodeStart(box) });
    return ratio(what, times.hook, times.start, 3);
  }
  for (let n = 0; n < 2000; n++) storeCodex(box, codexLog(`/elsewhere/${n % 20}`, [{ says: "Other work" }]), `0-${n}`);
  yield await measure("SessionStart beside 2,000 Codex logs of other projects, against a Node start");
  storeCodex(
    box,
    ofSize((work) => codexLog(box.project, work), 40),
    "z",
  );
  if (!(await hook()).context?.includes("Mend part")) throw new Error("The session was not recovered.");
  yield await measure("the same, after a Codex session of 40 MB here");
  const forgetting = () => rmSync(box.path(".git/handover/abridged"), { recursive: true });
  const first = await race(20, { hook: () => hook().then(forgetting), start: nodeStart(box) });
  yield ratio("the first such start, which reads its log", first.hook, first.start, 3);
}
