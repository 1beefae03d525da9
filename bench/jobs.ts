import { rmSync } from "node:fs";
import { join } from "node:path";
import { BLANK_JOB, editJob } from "../src/core/work/job-file.ts";
import { CHECKOUT, CLI, type Sandbox } from "../test/harness/sandbox.ts";
import { type Figure, node, nodeStart, race, ratio, type Setting } from "./measure.ts";

const DESCRIPTION = "What is to be done here, in about as many words as a person would spend on it. ".repeat(3);

/** In chains of four, so that one in four is ready. One is claimed, with its paths. */
export async function fillBoard(box: Sandbox, size: number): Promise<void> {
  rmSync(box.path(".git/handover/jobs"), { recursive: true, force: true });
  for (let n = 1; n <= size; n++) {
    const after = n % 4 === 1 ? [] : [`j${n - 1}`];
    const job = {
      subject: `Job ${n}`,
      description: DESCRIPTION,
      criteria: ["It works"],
      after,
      paths: [`src/${n}/**`],
    };
    box.write(
      `.git/handover/jobs/j${n}.md`,
      editJob(BLANK_JOB, { ...job, status: "open", priority: "normal", created: new Date(n).toISOString() }),
    );
  }
  await box.cli("job", "claim", "j1", "--pid", String(process.pid));
}

/** The same board for Backlog.md. */
async function fillBacklog(box: Sandbox, backlog: string, size: number): Promise<void> {
  await box.check(backlog, [
    "init",
    "shop",
    "--defaults",
    "--integration-mode",
    "none",
    "--check-branches",
    "false",
    "--include-remote",
    "false",
  ]);
  for (let n = 1; n <= size; n++) {
    const front = `id: TASK-${n}\ntitle: Job ${n}\nstatus: To Do\ndependencies: [${n % 4 === 1 ? "" : `TASK-${n - 1}`}]`;
    box.write(`backlog/tasks/task-${n} - Job-${n}.md`, `---\n${front}\n---\n\n## Description\n\n${DESCRIPTION}\n`);
  }
}

export async function* jobs({ box }: Setting): AsyncGenerator<Figure> {
  await box.initRepository();
  await box.save({ summary: "before the board", goal: "Ship it", nextSteps: ["Start"] });
  await fillBoard(box, 1000);
  const [ours, start] = [node(box, [CLI, "job", "list", "--ready"]), nodeStart(box)];
  if (!(await ours()).includes("Job 997")) throw new Error("The list lacks a job that is ready.");
  const hook = () => box.hook({ hook_event_name: "SessionStart", session_id: "next" });
  const small = await race(20, { ours, hook, start });
  yield ratio("the ready list of 1,000 jobs, against a Node start", small.ours, small.start, 4);
  yield ratio("SessionStart with that board, the same", small.hook, small.start, 3);

  await fillBoard(box, 10_000);
  const large = await race(7, { ours, start });
  yield ratio("the ready list of 10,000, against 1,000", large.ours, small.ours, 10);

  const backlog = join(CHECKOUT, `bench/node_modules/backlog.md-${process.platform}-${process.arch}/backlog`);
  await fillBacklog(box, backlog, 1000);
  const theirs = () => box.check(backlog, ["task", "list", "--plain"]);
  if (!(await theirs()).includes("Job 997")) throw new Error("Backlog.md does not list the tasks.");
  const peer = await race(5, { theirs, start });
  yield ratio("Backlog.md's list of 1,000, against a Node start", peer.theirs, peer.start);
}
