import { rmSync } from "node:fs";
import fc from "fast-check";
import { expect } from "vitest";
import { identify } from "#core/platform/processes.ts";
import { findProject } from "#core/project/project.ts";
import { Board } from "#core/work/board.ts";
import { claimJob, endJob, releaseJob } from "#features/jobs/claims.ts";
import { addJobs, changeJob } from "#features/jobs/plan.ts";
import { test } from "../../harness/fixtures.ts";
import { importJobs, openClient } from "../../harness/jobs.ts";

test("twenty claims at once have one winner, and one again after it dies", async ({ repo }) => {
  await importJobs(repo, [{ id: "a", subject: "A" }]);
  let owners = Array.from({ length: 21 }, () => repo.start("sleep", ["600"]));
  for (let round = 0; round < 2; round++) {
    const claims = await Promise.all(
      owners.slice(0, 20).map(({ child }) => repo.handover(["job", "claim", "a", "--pid", `${child.pid}`])),
    );
    expect(claims.map(({ code }) => code).sort()).toEqual([0, ...Array(19).fill(1)]);
    const winner = owners[claims.findIndex(({ code }) => code === 0)];
    winner.child.kill("SIGKILL");
    await winner.done;
    owners = owners.filter((owner) => owner !== winner);
  }
});

test("a claim outlives /clear, no other agent can end it, and a reused process id doesn't keep it", async ({
  repo,
}) => {
  await importJobs(repo, [{ id: "a", subject: "Mend the roof" }]);
  const [a, b] = [await openClient(repo, "a"), await openClient(repo, "b")];
  await a.run(["job", "claim", "a"]);
  expect(await a.start("clear")).toContain("Your job\na: Mend the roof");
  for (const action of ["claim", "release", "done", "drop"])
    expect(await b.run(["job", action, "a"])).toContain('claimed by session "a"');

  const path = ".git/handover/claims.json";
  repo.write(path, repo.read(path).replace(/"start":"[^"]+"/, '"start":"1"'));
  expect(await repo.json("job", "list")).toMatchObject([{ status: "open", ready: true }]);
});

test("the board does what a plain model of the job's states does", async ({ repo }) => {
  const caller = { project: findProject(repo.project) };
  const ids = ["a", "b", "c"];
  const kind = fc.constantFrom("claim", "claim", "claim", "release", "done", "drop", "die", "after", "reopen");
  const step = fc.record({ kind, id: fc.constantFrom(...ids), other: fc.constantFrom(...ids), who: fc.nat(1) });

  async function play(steps) {
    rmSync(repo.path(".git/handover"), { recursive: true, force: true });
    const owners = [0, 1].map(() => repo.start("sleep", ["600"]));
    await addJobs(
      caller,
      ids.map((id) => ({ id, subject: id })),
    );
    const model = Object.fromEntries(ids.map((id) => [id, { end: undefined, owner: undefined, after: undefined }]));
    const isBlocked = ({ after }) => after !== undefined && !model[after].end;
    const reaches = (from, to) => from !== undefined && (from === to || reaches(model[from].after, to));
    const die = async (who) => {
      owners[who].child.kill("SIGKILL");
      await owners[who].done;
      for (const job of Object.values(model)) if (job.owner === who) job.owner = undefined;
    };

    for (const { kind, id, other, who } of steps) {
      const job = model[id];
      const [isAllowed, act, change] = {
        claim: [
          !job.end && (job.owner === undefined ? !isBlocked(job) : job.owner === who),
          () => claimJob(caller, id, identify(owners[who].child.pid)),
          { owner: who },
        ],
        release: [job.owner !== undefined, () => releaseJob(caller, id), { owner: undefined }],
        done: [!job.end, () => endJob(caller, id, "done"), { end: "done", owner: undefined }],
        drop: [!job.end, () => endJob(caller, id, "dropped"), { end: "dropped", owner: undefined }],
        after: [!reaches(other, id), () => changeJob(caller, id, { after: [other] }), { after: other }],
        reopen: [true, () => changeJob(caller, id, {}, { reopen: true }), { end: undefined }],
        die: [true, () => die(who).then(() => owners.splice(who, 1, repo.start("sleep", ["600"]))), {}],
      }[kind];
      expect(
        await act().then(
          () => true,
          () => false,
        ),
      ).toBe(isAllowed);
      if (isAllowed) Object.assign(job, change);
      for (const { id: each, status, ready } of new Board(caller.project).list()) {
        const expected = model[each].end ?? (model[each].owner === undefined ? "open" : "claimed");
        expect([status, ready]).toEqual([expected, expected === "open" && !isBlocked(model[each])]);
      }
    }
    await Promise.all([0, 1].map(die));
  }
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 25 }), play), { seed: 1, numRuns: 20 });
});
