import { setTimeout as sleep } from "node:timers/promises";
import { Client, FREE_HAND } from "../test/harness/client.ts";
import { bash, type Step } from "../test/harness/model.ts";
import { Sandbox } from "../test/harness/sandbox.ts";
import { fillBoard } from "./jobs.ts";
import { type Figure, median, nodeStart, race, ratio, type Setting } from "./measure.ts";

const CALLS = 60;

/** Whole sessions, and within each the time from the first call to the last result. */
async function session(box: Sandbox): Promise<{ run: () => Promise<unknown>; loops: number[] }> {
  await box.initRepository();
  const deadEnds = Array.from({ length: 200 }, (_, index) => ({
    text: `Dead end ${index}`,
    command: `make target${index}`,
  }));
  await box.save({ summary: "for the hooks to look through", deadEnds });
  await fillBoard(box, 1000);
  const client = await Client.create(box);
  const loops: number[] = [];
  const run = () => {
    const start: Step = () => {
      loops.push(-performance.now());
      return bash("git status --short");
    };
    const end: Step = () => {
      loops.push((loops.pop() ?? 0) + performance.now());
      return { text: "Done." };
    };
    const calls = Array.from({ length: CALLS - 1 }, (_, index) => bash(`echo ${index} && ls | head -1`));
    return client.ask("Run them", [start, ...calls, end], FREE_HAND);
  };
  return { run, loops };
}

export async function* hooks({ box }: Setting): AsyncGenerator<Figure> {
  const plain = new Sandbox();
  box.onDispose(() => plain.dispose());
  await box.cli("install");
  const [ours, theirs] = [await session(box), await session(plain)];

  const starts: number[] = [];
  async function timeNodeStart(): Promise<void> {
    await sleep(700); // What a session leaves running would slow the baseline down.
    starts.push((await race(5, { start: nodeStart(box) })).start);
  }

  // The difference is a fifth of a session, and sessions vary by more than that, so it takes many, compared in pairs.
  const whole = await race(25, { ours: ours.run, timeNodeStart, theirs: theirs.run });
  const start = median(starts);
  const added = ours.loops.map((time, round) => time - (theirs.loops[round] ?? Number.NaN));
  yield ratio("added to a shell call, against a Node start", median(added) / CALLS, start, 0.25);
  yield ratio("the same, with the session's start and end shared out", (whole.ours - whole.theirs) / CALLS, start);
}
