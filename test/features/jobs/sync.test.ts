import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import { addRemote, cloneOf } from "../../harness/clones.ts";
import { test as base } from "../../harness/fixtures.ts";
import { fileOf, importJobs } from "../../harness/jobs.ts";
import { sweep } from "../../harness/sweep.ts";

const REF = "refs/handover-board/jobs";
const PID = ["--pid", String(process.pid)];

/** The project and Ann's clone, with the jobs `a` and `b` in both. */
const test = base.extend({
  remote: async ({ repo }, use) => use(await addRemote(repo)),
  ann: async ({ repo, remote }, use) => {
    const description = "one\n\ntwo\n\nthree";
    await importJobs(repo, [
      { id: "a", subject: "A", description, paths: ["x", "y"] },
      { id: "b", subject: "B" },
    ]);
    await repo.cli("sync");
    const ann = await cloneOf(repo, remote.root, "ann");
    await ann.cli("sync");
    await use(ann);
  },
});

async function syncAll(...places) {
  for (const place of [...places, ...places.slice(0, -1)]) await place.cli("sync");
}

test("concurrent edits merge by meaning, and what is overruled stays as a note", async ({ repo, ann }) => {
  await repo.cli(
    "job",
    "edit",
    "a",
    "--priority",
    "high",
    "--milestone",
    "v1",
    "--paths",
    "x",
    "--description",
    "ONE\n\ntwo\n\nthree",
  );
  await repo.cli("job", "note", "a", "mine");
  await repo.cli("job", "drop", "a");
  await ann.cli(
    "job",
    "edit",
    "a",
    "--subject",
    "A2",
    "--milestone",
    "v2",
    "--paths",
    "x",
    "y",
    "z",
    "--description",
    "one\n\ntwo\n\nTHREE",
  );
  await ann.cli("job", "note", "a", "hers");
  await ann.cli("job", "done", "a");
  ann.write(fileOf("a"), `${ann.read(fileOf("a"))}\n## Links\n\nby hand\n`);
  await syncAll(repo, ann);

  expect(repo.read(fileOf("a"))).toBe(ann.read(fileOf("a")));
  expect(await repo.json("job", "show", "a")).toMatchObject({
    subject: "A2",
    status: "done",
    priority: "high",
    milestone: "v2",
    paths: ["x", "z"],
    description: "ONE\n\ntwo\n\nTHREE\n\n## Links\n\nby hand",
    notes: [expect.stringContaining("mine"), expect.stringContaining("hers"), expect.stringMatching(/milestone: v1$/)],
  });
});

test("a job's state travels, redacted, and nothing else of the clone does", async ({ repo, remote, ann }) => {
  const token = `ghp_${"a1B2c3D4e".repeat(4)}`;
  await repo.cli("job", "claim", "a", ...PID);
  repo.write("draft.js", "draft");
  await repo.save({ summary: "half", nextSteps: ["Test the totals"] });
  repo.write(fileOf("b"), `# B\n\nUse ${token}\n`);
  await syncAll(repo, ann);

  expect((await ann.json("job", "show", "a")).state.nextSteps).toEqual(["Test the totals"]);
  expect(await remote.git("for-each-ref", "--format=%(refname)")).toBe(`${REF}\nrefs/heads/main`);
  expect(await remote.git("ls-tree", "-r", "--name-only", REF)).toBe("claims.json\njobs/a.md\njobs/b.md");
  expect(await remote.git("log", "--patch", REF)).not.toMatch(new RegExp(`${token}|${repo.base}|"pid"`));
  expect((await repo.json("sync")).sent).toEqual([]);
});

test("another clone's claim shows its owner and age, and only --take takes it", async ({ repo, ann }) => {
  await ann.cli("job", "claim", "a", "--sync", ...PID);
  expect(await repo.handover(["job", "claim", "a", "--sync"])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/claimed by ann on .+, just now/),
  });
  for (const action of ["claim", "release"])
    expect((await repo.handover(["job", action, "a"])).stderr).toContain("--take");
  expect(await repo.cli("board")).toMatch(/Claimed \(1\)\n.*A \(ann on .+, just now\)/);
  expect((await repo.json("job", "claim", "--sync", ...PID)).id).toBe("b");

  expect(await repo.json("job", "claim", "a", "--take", ...PID)).not.toHaveProperty("claimedElsewhere");
  expect(await ann.cli("sync")).toContain("Job a is no longer yours: it was claimed by Test");
  await repo.cli("job", "release", "a");
  await syncAll(repo, ann);
  expect(await ann.json("job", "list", "--ready")).toMatchObject([{ id: "a" }]);
});

test("of ten clones that claim at once, one wins", async ({ repo, remote, ann }) => {
  const clones = await Promise.all(Array.from({ length: 10 }, (_, n) => cloneOf(repo, remote.root, `clone${n}`)));
  const results = await Promise.all(clones.map((clone) => clone.run("job", "claim", "a", "--sync", ...PID)));
  const winner = results.findIndex(({ code }) => code === 0);

  expect(results.filter(({ stderr }) => stderr.includes(`claimed by clone${winner} `))).toHaveLength(9);
  for (const [n, clone] of clones.entries())
    expect(Boolean((await clone.json("job", "show", "a")).claim)).toBe(n === winner);
  await ann.cli("sync");
  expect((await ann.json("job", "show", "a")).claimedElsewhere.by).toBe(`clone${winner}`);
});

test.for([
  [
    "refuses the ref",
    "hooks/pre-receive",
    "#!/bin/sh\necho branches only >&2\nexit 1\n",
    /origin refused refs[\s\S]*branches only/,
  ],
  ["can't be reached", "config", "[broken", /origin can't be reached/],
])(
  "a remote that %s is named, no claim stands, and the work syncs later",
  async ([, file, text, message], { repo, remote, ann }) => {
    await repo.cli("job", "note", "a", "offline");
    repo.write(join(remote.root, file), text, 0o755);
    for (const args of [["sync"], ["job", "claim", "b", "--sync", ...PID]])
      expect(await repo.handover(args)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(await repo.json("job", "list", "--ready")).toHaveLength(2);

    repo.write(join(remote.root, file), file === "config" ? "[core]\nbare = true\n" : "#!/bin/sh\n");
    await syncAll(repo, ann);
    expect(ann.read(fileOf("a"))).toContain("offline");
  },
);

test("only an ended job's deletion travels, and a lost ref or state loses no job", async ({ repo, remote, ann }) => {
  const ids = async (place) => (await place.json("job", "list")).map(({ id }) => id).join();
  await repo.cli("job", "done", "b");
  await repo.cli("sync");
  rmSync(repo.path(".git/handover/jobs"), { recursive: true });
  await syncAll(repo, ann);
  expect([await ids(repo), await ids(ann)]).toEqual(["a", "a"]);

  await remote.git("update-ref", "-d", REF);
  await ann.cli("sync");
  rmSync(repo.path(".git/handover"), { recursive: true });
  await repo.cli("sync");
  expect([await ids(repo), await ids(ann)]).toEqual(["a", "a"]);
});

test("two different jobs with one id both stay, and a bad file stays where it is", async ({ repo, ann }) => {
  ann.write(fileOf("1"), "# Hers\n");
  await importJobs(repo, [
    { id: 1, subject: "Mine" },
    { id: 2, subject: "Next", after: [1] },
  ]);
  repo.write(fileOf("bad"), "no subject");
  await ann.cli("sync");
  const { renamed, problems } = await repo.json("sync");
  await ann.cli("sync");

  expect(problems).toEqual([expect.stringContaining("bad.md is no job")]);
  const jobs = Object.fromEntries((await ann.json("job", "list")).map((job) => [job.subject, job]));
  expect(jobs).toMatchObject({ Hers: { id: "1" }, Mine: { id: renamed[0].to }, Next: { after: [renamed[0].to] } });
});

test("two imports with the same ids and subjects stay two, and two of one issue are one", async ({ repo, ann }) => {
  const input = JSON.stringify([
    { id: 1, subject: "Tests" },
    { id: 2, subject: "Docs", after: [1] },
  ]);
  for (const [day, place] of [repo, ann].entries()) {
    await repo.succeed(["job", "import", "-"], { input, cwd: place.root });
    place.write(fileOf("issue-3"), `# Slow\n\nIssue: issues/3\nCreated: 2026-01-0${day + 1}\n\n> It is\n`);
  }
  await repo.cli("job", "done", "issue-3");
  await repo.cli("sync");
  const { renamed } = await ann.json("sync");
  await repo.cli("sync");

  expect(renamed.map(({ from }) => from)).toEqual(["1", "2"]);
  expect(await repo.json("job", "list")).toHaveLength(7);
  expect((await repo.json("job", "show", renamed[1].to)).after).toEqual([renamed[0].to]);
  expect(await ann.json("job", "show", "issue-3")).toMatchObject({ status: "done", description: "> It is", notes: [] });
});

test("only files with a job's name come out of the ref", async ({ repo, remote, ann }) => {
  for (const name of ["jobs/.hidden.md", "jobs/deep/x.md", "sync.json", "claims.json"]) ann.write(name, "# Odd\n");
  ann.write("jobs/c.md", "# C\n");
  await ann.git("add", "--all");
  await ann.git("commit", "--quiet", "--message", "by hand");
  await ann.git("push", "--quiet", "--force", remote.root, `HEAD:${REF}`);
  await repo.cli("sync");
  expect(readdirSync(repo.path(".git/handover/jobs"))).toEqual(["a.md", "b.md", "c.md"]);
});

test.for([
  ["handover sync", "ask"],
  ["cd web && handover job claim a --pid 1 --sync", "ask"],
  ["handover job claim a --take", "ask"],
  [{ action: "sync" }, "ask"],
  [{ action: "claim", sync: true }, "ask"],
  ["handover job claim a", undefined],
  ["uv sync", undefined],
  [{ action: "claim" }, undefined],
])("the agent's %o gets the answer %s", async ([call, decision], { mcp }) => {
  const tool = { tool_name: "mcp__plugin_handover_handover__job", tool_input: call };
  expect((await (typeof call === "string" ? mcp.beforeShell(call) : mcp.hook("PreToolUse", tool))).decision).toBe(
    decision,
  );
});

test("a sync that is killed at any step is finished by the next", { tags: "exhaustive" }, async ({
  repo,
  remote,
  ann,
}) => {
  await ann.cli("job", "note", "a", "hers");
  await ann.cli("sync");
  await repo.cli("job", "note", "a", "mine");
  const steps = await sweep(
    repo,
    "kill",
    (env) => repo.handover(["sync"], { env }),
    async (step) => {
      await repo.cli("sync");
      expect((await remote.git("show", `${REF}:jobs/a.md`)).match(/hers|mine/g), step).toEqual(["hers", "mine"]);
    },
  );
  expect(steps).toBeGreaterThan(5);
});

test("three clones that edit and sync in any order end with the same board, and with every note", {
  tags: "exhaustive",
}, async ({ repo, remote, ann }) => {
  const places = [repo, ann, await cloneOf(repo, remote.root, "bob")];
  const actions = {
    sync: () => ["sync"],
    note: (id, word) => ["job", "note", id, word],
    subject: (id, word) => ["job", "edit", id, "--subject", word],
    description: (id, word) => ["job", "edit", id, "--description", word],
    paths: (id, word) => ["job", "edit", id, "--paths", word],
    reopen: (id) => ["job", "edit", id, "--reopen"],
    done: (id) => ["job", "done", id],
    add: (_, word) => ["job", "add", word],
  };
  const step = fc.tuple(
    fc.nat(2),
    fc.constantFrom("sync", "sync", "note", ...Object.keys(actions)),
    fc.constantFrom("a", "b"),
  );
  const words = [];
  let made = 0;
  await places[2].cli("sync");
  await fc.assert(
    fc.asyncProperty(
      fc.array(step, { minLength: 8, maxLength: 16 }),
      fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
      async (steps, order) => {
        for (const [who, action, id] of steps) {
          const word = `word${made++}x`;
          await places[who]
            .cli(...actions[action](id, word))
            .catch((error) => expect(error.message).toContain("done already"));
          if (action === "note" || action === "add") words.push(word);
        }
        await syncAll(...order.map((who) => places[who]));
        const boards = await Promise.all(
          places.map(async (place) => (await place.json("job", "list")).map(({ id }) => place.read(fileOf(id))).join()),
        );
        expect(new Set(boards).size).toBe(1);
        for (const word of words) expect(boards[0].split(word)).toHaveLength(2);
      },
    ),
    { numRuns: 12 },
  );
});
