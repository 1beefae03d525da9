import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";
import { fileOf, importJobs, openClient } from "../../harness/jobs.ts";

const work = (name) => ({ goal: `${name} goal`, nextSteps: [`${name} step`], tasks: [{ subject: `${name} task` }] });
const own = (name) => new RegExp(`Goal: ${name} goal[^]*${name} step[^]*${name} task`);

test("sessions that follow each other see nothing of jobs", async ({ repo }) => {
  const first = await openClient(repo, "first");
  await first.save(work("cart"));
  expect(await first.start("clear")).toMatch(own("cart"));
  await first.kill();

  const second = await openClient(repo, "second");
  expect(second.told).toMatch(own("cart"));
  await repo.save({ summary: "from a terminal", workingOn: "totals" });
  expect(await second.run(["brief"])).toMatch(own("cart"));
  expect(second.told + (await second.save(work("login")))).not.toMatch(/job|hands/i);
  expect(repo.exists(".git/handover/jobs")).toBe(false);
});

test("each line of work keeps its state through the other's saves, and a field left out keeps its value", async ({
  repo,
}) => {
  const [a, b] = [await openClient(repo, "a"), await openClient(repo, "b")];
  await a.save(work("cart"));
  repo.write(
    ".claude/handover.md",
    repo.read(".claude/handover.md").replace("1. cart step", "1. cart step\n2. typed by hand"),
  );
  await b.save(work("login"));
  expect(await repo.json("show")).toMatchObject({ goal: "login goal", nextSteps: ["login step"] });

  await a.save({ workingOn: "totals" });
  expect(await repo.json("show")).toMatchObject({
    goal: "cart goal",
    nextSteps: ["cart step", "typed by hand"],
    tasks: [{ subject: "cart task" }],
  });
  expect(await b.start("clear")).toMatch(own("login"));
  await b.save({ nextSteps: ["later step"] });
  await a.save({});
  const jobs = (await repo.json("job", "list")).map(({ id }) => repo.json("job", "show", id));
  expect(await Promise.all(jobs)).toMatchObject([
    { subject: "cart goal", status: "claimed", state: { workingOn: "totals" } },
    { subject: "login goal", status: "claimed", state: { nextSteps: ["later step"] } },
  ]);
});

test("a new terminal is shown what is open, and not what is in someone's hands", async ({ repo }) => {
  const [a, b] = [await openClient(repo, "a"), await openClient(repo, "b")];
  await a.save(work("cart"));
  await b.save(work("login"));
  await a.kill();

  const c = await openClient(repo, "c");
  expect(c.told).toMatch(
    /to continue\n- login goal \(session "b"\)[\s\S]*Open jobs.*\n- Job \w+ "cart goal", begun and left/,
  );
  expect(c.told).not.toContain("login step");
  expect(await c.run(["job", "claim"])).toContain("cart step");
  expect(await c.start("clear")).toMatch(own("cart"));
});

test("the work of a neighbour that has ended is not overwritten, and comes back when it is resumed", async ({
  repo,
}) => {
  const a = await openClient(repo, "a");
  await a.save(work("cart"));
  const b = await openClient(repo, "b");
  await a.kill();
  expect(await b.save(work("login"))).toMatch(/now job \w+ "cart goal", open to any session/);

  const resumed = await openClient(repo, "again");
  await resumed.start("resume", a.session.id);
  expect(await resumed.run(["brief"])).toMatch(own("cart"));
});

test("a save of knowledge alone displaces nothing", async ({ repo }) => {
  const [a, b] = [await openClient(repo, "a"), await openClient(repo, "b")];
  await a.save(work("cart"));
  await b.save({ nextSteps: [], tasks: [], failingTests: [], learnings: [{ text: "Prices are in cents" }] });
  expect(await a.start("clear")).toMatch(/cart step[\s\S]*Prices are in cents/);
  expect(await repo.json("job", "list")).toEqual([]);
});

test("done ends only the caller's line of work", async ({ repo }) => {
  const [a, b] = [await openClient(repo, "a"), await openClient(repo, "b")];
  await a.save(work("cart"));
  expect(await b.run(["done"])).toContain("There is no work to end");
  await b.save(work("login"));
  expect(await a.run(["done"])).toContain('Ended "cart goal"');

  expect(await a.start("clear")).not.toContain("cart step");
  expect(await b.start("clear")).toMatch(own("login"));
  expect((await repo.json("job", "list")).map(({ status }) => status)).toEqual(["done", "claimed"]);
});

test("a neighbour's files stay out of the commit, staged or from before its /clear, until it has ended", async ({
  repo,
}) => {
  const [a, b] = [await openClient(repo, "a"), await openClient(repo, "b")];
  for (const name of ["mine.js", "theirs.js"]) repo.write(name, name);
  await repo.git("add", "theirs.js");
  a.session.user("Go").edit("mine.js").store(repo);
  b.session.user("Go").edit("theirs.js").store(repo);
  expect(await b.start("clear")).not.toContain("mine.js");
  expect(await a.start("clear")).not.toContain("theirs.js");

  expect(await a.save({})).toContain('theirs.js (changed by session "b")');
  expect(await repo.git("status", "--porcelain")).toBe("A  theirs.js");
  await b.kill();
  await a.save({});
  expect(await repo.git("status", "--porcelain")).toBe("");
});

test("an agent is told once of a path that another's job has claimed", async ({ repo, mcp }) => {
  await importJobs(repo, [{ id: "cart", subject: "Cart", paths: ["src/{cart,till}/**", "docs/"] }]);
  const [a, b] = [await openClient(repo, "a"), await openClient(repo, "b")];
  await a.run(["job", "claim", "cart"]);
  const edit = async ({ session }, path) => (await mcp.beforeEdit(path, { session_id: session.id })).context;

  expect(await edit(b, "src/till/sum.js")).toContain('job cart "Cart", which session "a" has claimed');
  expect(await edit(b, "docs/a.md")).toContain("job cart");
  expect([await edit(b, "src/till/sum.js"), await edit(b, "src/other.js"), await edit(a, "docs/a.md")]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test("two sessions that were briefed with the same work both keep what they leave out", async ({ repo }) => {
  await repo.save({ summary: "earlier", ...work("cart") });
  const [a, b] = [await openClient(repo, "a"), await openClient(repo, "b")];
  await a.save({ goal: "another goal" });
  await b.save({ workingOn: "totals" });
  expect(await b.start("clear")).toMatch(own("cart"));
});

test("a live session's work stays its own on another branch, and in a new worktree", async ({ repo }) => {
  const a = await openClient(repo, "a");
  await a.save(work("cart"));
  await repo.git("worktree", "add", "--quiet", "../side");
  await repo.git("switch", "--quiet", "--create", "other");
  await a.save({ workingOn: "totals" });
  await repo.git("switch", "--quiet", "main");

  for (const folder of ["../side", "."]) {
    const b = await openClient(repo, "b", repo.path(folder));
    expect(b.told).toMatch(/to continue\n- cart goal \(session "a"\)/);
    await b.save(work("login"));
  }
  expect(await a.start("clear")).toMatch(own("cart"));
  expect(await repo.json("job", "list")).toHaveLength(1);
});

async function onJob(repo) {
  await importJobs(repo, [{ id: "j", subject: "Cart" }]);
  const client = await openClient(repo, "a");
  await client.run(["job", "claim", "j"]);
  await client.save(work("cart"));
  return client;
}

test("a job that is done leaves the brief, and what is written after it stays", async ({ repo }) => {
  const a = await onJob(repo);
  await a.run(["job", "done", "j"]);
  expect(await a.start("clear")).not.toContain("cart step");
  await repo.save({ summary: "by hand", ...work("login") });
  await a.save({ learnings: [{ text: "Prices are in cents" }] });
  expect(await a.start("clear")).toMatch(own("login"));
});

test("a job that somebody left is neither ended nor overwritten by a session that has not claimed it", async ({
  repo,
}) => {
  await (await onJob(repo)).kill();
  const b = await openClient(repo, "b");
  expect(b.told).toContain('Job j "Cart", begun and left');
  await b.save({ nextSteps: ["Mend a typo"] });
  await b.run(["done"]);
  expect(await repo.json("job", "show", "j")).toMatchObject({ status: "open", state: { nextSteps: ["cart step"] } });
});

test("a step that is typed into a job's file counts, and other work from a terminal doesn't replace the job", async ({
  repo,
}) => {
  const a = await onJob(repo);
  repo.write(fileOf("j"), `${repo.read(fileOf("j"))}- **Next step**: typed in the job\n`);
  await a.save({});
  await repo.save({ summary: "by hand", ...work("login") });
  expect(await a.start("clear")).toMatch(/cart goal[\s\S]*2\. typed in the job/);
  expect(await a.run(["done"])).toMatch(/now job \w+ "login goal", open to any session.\nJob j "Cart" is done with it/);
});
