import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Happening } from "../src/core/ledger/event.ts";
import { Ledger } from "../src/core/ledger/ledger.ts";
import { CLI } from "../test/harness/sandbox.ts";
import { type Figure, node, nodeStart, race, ratio, type Setting } from "./measure.ts";

const ENTRIES = 200;

export async function* brief({ box }: Setting): AsyncGenerator<Figure> {
  const source = (file: number) =>
    Array.from({ length: 300 }, (_, line) => `  const value${line} = compute(${file}, ${line});\n`).join("");
  const names = Array.from({ length: ENTRIES }, (_, file) => `src/file${file}.ts`);
  await box.initRepository(Object.fromEntries(names.map((name, file) => [name, source(file)])));
  const learnings = names.map((name) => ({
    text: `${name} must be read in order, or its values are computed twice`,
    files: [`${name}:100-110`],
  }));
  await box.save({ summary: "learned a lot", learnings });
  for (const name of names.slice(0, ENTRIES / 2)) box.write(name, `// shifted\n${box.read(name)}`);
  await box.commit("shift half of them");

  let session = 0;
  const hook = () => box.hook({ hook_event_name: "SessionStart", session_id: `s${session++}` });
  const cold = () => {
    rmSync(box.path(".git/handover/standings"), { recursive: true, force: true });
    return hook();
  };
  const times = await race(30, { hook, cold, command: node(box, [CLI, "brief"]), start: nodeStart(box) });
  yield ratio("SessionStart, 200 anchored entries, against a Node start", times.hook, times.start, 3);
  yield ratio("the same, when all 200 files must be read again", times.cold, times.start);
  yield ratio("handover brief, against a Node start", times.command, times.start, 3);
}

export async function* ledger({ box }: Setting): AsyncGenerator<Figure> {
  const retired = (index: number): Happening => ({
    type: "retired",
    id: `e${index}`,
    text: `The cache of service${index % 97} drops key ${index}`,
    reason: "rewritten",
  });
  async function project(events: number): Promise<{ cwd: string; ledger: Ledger }> {
    const cwd = box.path(`../${events}`);
    await box.git("init", "--quiet", cwd);
    const ledger = new Ledger(join(cwd, ".git/handover"));
    await ledger.append(Array.from({ length: events }, (_, index) => retired(index)));
    return { cwd, ledger };
  }
  const [small, large] = [await project(10_000), await project(100_000)];

  for (const args of [
    ["recall", "cache", "service42"],
    ["log", "verify"],
  ]) {
    const times = await race(5, { small: node(box, [CLI, ...args], small), large: node(box, [CLI, ...args], large) });
    yield ratio(`${args.slice(0, 2).join(" ")}, 100,000 events against 10,000`, times.large, times.small, 12);
  }
  const times = await race(200, {
    small: () => small.ledger.append([retired(0)]),
    large: () => large.ledger.append([retired(0)]),
  });
  yield ratio("appending, the same", times.large, times.small, 1.2);
}
