import { appendFileSync } from "node:fs";
import { addRemote, type Checkout, cloneOf } from "../test/harness/clones.ts";
import { fillBoard } from "./jobs.ts";
import { type Figure, race, ratio, type Setting } from "./measure.ts";

const REF = "refs/handover-board/jobs";
const ROUNDS = 15;

/** The remote is a folder on the same disk, which is the hardest case: a network would slow the baseline as much as us. */
export async function* sync({ box }: Setting): AsyncGenerator<Figure> {
  await box.initRepository();
  const remote = await addRemote(box);
  const other = await cloneOf(box, remote.root, "other");
  const run = (cwd: string) => box.succeed(["sync"], { cwd });

  for (const size of [1000, 10_000]) {
    await fillBoard(box, size);
    await run(box.project);
    await run(other.root);
    const commits = await plainCommits(other, size);
    const times = await race(ROUNDS, {
      async ours() {
        appendFileSync(box.path(".git/handover/jobs/j2.md"), "- It is fast\n");
        if (!(await run(box.project)).includes("Sent 1 job")) throw new Error("The change was not sent.");
      },
      async plain() {
        await other.git("fetch", "--quiet", "origin");
        await other.git("push", "--quiet", "origin", `${commits.shift()}:refs/heads/plain${size}`);
      },
      receiving: () => run(other.root),
    });
    const [jobs, limit] = [size.toLocaleString("en"), size === 1000 ? 3 : undefined];
    yield ratio(`sending one change among ${jobs} jobs, against a fetch and a push`, times.ours, times.plain, limit);
    yield ratio(`receiving among ${jobs}, the same`, times.receiving, times.plain);
  }
}

/** Commits that each change one file of the same board, made beforehand. */
async function plainCommits(clone: Checkout, size: number): Promise<string[]> {
  await clone.git("switch", "--quiet", "--create", `plain${size}`, REF);
  await clone.git("push", "--quiet", "origin", "HEAD");
  const commits: string[] = [];
  for (let round = 0; round <= ROUNDS; round++) {
    clone.write("jobs/j3.md", `# Round ${round}\n`);
    await clone.git("commit", "--quiet", "--all", "--message", "plain");
    commits.push(await clone.git("rev-parse", "HEAD"));
  }
  return commits;
}
