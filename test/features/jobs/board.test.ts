import { join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import { BLANK_JOB, editJob, parseJob } from "#core/work/job-file.ts";
import { coversPath } from "#features/jobs/paths.ts";
import { test } from "../../harness/fixtures.ts";
import { fileOf, importJobs, openClient } from "../../harness/jobs.ts";
import { until } from "../../harness/sandbox.ts";

const ready = async (box) => (await box.json("job", "list", "--ready")).map(({ id }) => id);

test("the ready list has what waits for nothing, most urgent first and then in order", async ({ repo }) => {
  await importJobs(repo, [
    { id: "z", subject: "Schema" },
    { id: "y", subject: "Docs" },
    { id: "x", subject: "API", priority: "high", after: ["Schema"] },
    { id: "w", subject: "Fire", priority: 0 },
  ]);
  expect(await ready(repo)).toEqual(["w", "z", "y"]);
  expect(await repo.cli("job", "done", "z")).toContain('Now ready: x "API"');
  expect(await ready(repo)).toEqual(["w", "x", "y"]);
  expect(await repo.cli("board")).toMatch(/^Ready \(3\)\n +w +urgent +Fire[\s\S]*Done \(1\)\n +z/);
  expect((await repo.json("job", "show", "z")).history.map(({ kind }) => kind)).toEqual(["added", "done"]);
});

test("a cycle is refused by name, and a bad import adds nothing", async ({ repo }) => {
  await importJobs(repo, [
    { id: "a", subject: "Egg" },
    { id: "b", subject: "Hen", after: ["a"] },
  ]);
  expect((await repo.handover(["job", "edit", "a", "--after", "b"])).stderr).toContain(
    'a "Egg" after b "Hen" after a "Egg"',
  );
  expect(await importJobs(repo, [{ subject: "Fine" }, { subject: "Lost", after: ["nowhere"] }])).toContain(
    'no job "nowhere"',
  );
  expect(await importJobs(repo, [{ id: "../out", subject: "Out" }])).toContain("may hold only");
  expect(await repo.json("job", "list")).toHaveLength(2);
});

test("a bad file is reported and hides no other job", async ({ repo }) => {
  await importJobs(repo, [
    { id: "a", subject: "A" },
    { id: "b", subject: "B", after: ["a"] },
    { id: "c", subject: "C" },
  ]);
  repo.write(fileOf("a"), "---js\nprocess.exit(7)\n---\n");
  repo.write(fileOf("new"), "# Later\n<!-- handover job format:2 -->\n");
  const { code, stdout, stderr } = await repo.handover(["job", "list", "--json"]);
  expect([code, JSON.parse(stdout).map(({ id, ready }) => [id, ready])]).toEqual([
    0,
    [
      ["b", false],
      ["c", true],
    ],
  ]);
  expect(stderr).toMatch(/a\.md is no job\. It has no subject[\s\S]*new\.md is no job\. It has format version 2/);
});

test("a job that a person wrote is read, and an edit keeps their words and line ends", async ({ repo }) => {
  const typed =
    "\uFEFF# Mend the roof\r\nPriority: High\r\npaths: roof/**, {a,b}.js\r\n\r\nIt leaks.\r\n\r\n## My plan\r\n\r\nTar.\r\n";
  repo.write(fileOf("roof"), typed);
  await repo.cli("job", "note", "roof", "Mind the *ladder*");
  expect(await repo.json("job", "edit", "roof", "--priority", "low")).toMatchObject({
    subject: "Mend the roof",
    priority: "low",
    paths: ["roof/**", "{a,b}.js"],
    description: "It leaks.\n\n## My plan\n\nTar.",
    notes: [expect.stringContaining("Mind the *ladder*")],
  });
  expect(repo.read(fileOf("roof"))).toContain(typed.slice(typed.indexOf("paths")));
});

test.for([
  ["no-break spaces", (text) => text.replaceAll(" ", "\u00a0")],
  ["spaces at the ends of lines", (text) => text.replaceAll("\n", " \n")],
  ["old Mac line ends", (text) => text.replaceAll("\n", "\r")],
])("a job's file reads and edits the same with %s", ([, retype]) => {
  const state = { workingOn: "the sum", failingTests: [], nextSteps: ["Test it"], tasks: [] };
  const text = editJob(BLANK_JOB, {
    subject: "Mend it",
    status: "open",
    criteria: ["It works"],
    note: "A note",
    state,
  });
  const edit = { subject: "Mend all", status: "done", note: "One more", state };
  expect(parseJob("a", retype(text))).toEqual(parseJob("a", text));
  expect(parseJob("a", editJob(retype(text), edit))).toEqual(parseJob("a", editJob(text, edit)));
});

test("any text comes back from a job's file as it went in", () => {
  const pieces = fc.constantFrom(
    "a",
    " b",
    "\n",
    "\n## Notes\n",
    "\n# x",
    "\\",
    "`",
    "*",
    "- ",
    "<!-- x -->",
    "\n- **Status**: done",
    " — ",
    "$&",
  );
  const text = fc.array(pieces, { maxLength: 6 }).map((all) => `${all.join("")}.`.trim());
  fc.assert(
    fc.property(text, text, text, (subject, description, item) => {
      const state = { goal: item, failingTests: [], nextSteps: [item], tasks: [{ subject: item, status: "pending" }] };
      const job = { subject, description, criteria: [item], state };
      expect(parseJob("a", editJob(BLANK_JOB, { ...job, note: item }))).toMatchObject({
        ...job,
        status: "open",
        notes: [item],
      });
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("with reviewPasses, a job is done only after both passes over the work as it is", async ({ repo, mcp }) => {
  repo.configure({ reviewPasses: true });
  await mcp.call("job", { action: "add", id: "a", subject: "Cart", criteria: ["Totals add up"] });
  await mcp.call("job", { action: "claim" });
  const finish = () => mcp.call("job", { action: "done", id: "a" });
  const pass = (agent) =>
    mcp.call("review_submit", { reviewer: { verdict: "APPROVED", reasons: "Sound" }, _caller: { agent } });

  expect(await finish()).toMatch(/^Error: .*not done[\s\S]*functional pass/);
  expect(await repo.json("job", "list")).toMatchObject([{ status: "in_review" }]);
  expect(await mcp.call("review_brief", { role: "reviewer" })).toContain("Totals add up");
  await pass("one");
  expect(await finish()).toContain("security pass");
  await pass("two");
  expect(await finish()).toBe('Finished a "Cart".');
});

test("job start names the work before it that HEAD lacks, and a failed start leaves the job ready", async ({
  repo,
}) => {
  await importJobs(repo, [
    { id: "a", subject: "A" },
    { id: "b", subject: "B", after: ["a"] },
  ]);
  await repo.git("worktree", "add", "--quiet", "../side");
  await repo.handover(["job", "claim", "a"], { cwd: "../side" });
  repo.write("../side/a.js", "a");
  await repo.check("sh", ["-c", "git add -A && git commit -qm a"], { cwd: "../side" });
  await repo.cli("job", "done", "a");

  const { code, stdout, stderr } = await repo.handover(["job", "start", "b", "--bg"]);
  expect(stdout).toContain("doesn't hold yet: job a (on side)");
  expect([code, stderr]).toEqual([1, expect.stringContaining("claude is not on PATH")]);
  expect(await ready(repo)).toEqual(["b"]);
  expect((await repo.json("job", "show", "b")).history.map(({ kind }) => kind)).toEqual([
    "added",
    "claimed",
    "released",
  ]);
});

test.for([
  ["no rules", {}],
  ["rules that take .claude back in", { ".gitignore": "!.claude/**\n" }],
])("job start keeps its worktree out of git in a repository with %s", async ([, files], { repo }) => {
  await repo.commit("rules", files);
  repo.write(".git/info/exclude", "mine");
  await importJobs(repo, [
    { id: "a", subject: "A" },
    { id: "b", subject: "B" },
  ]);
  for (const id of ["a", "b"]) await repo.handover(["job", "start", id, "--bg"]);
  expect(repo.exists(".claude/worktrees/job-b/README.md")).toBe(true);
  await repo.git("add", "--all");
  expect(await repo.git("status", "--porcelain")).toBe("");
  expect(repo.read(".git/info/exclude").match(/^mine$|job-/gm)).toEqual(["mine", "job-"]);
});

test.for([
  ["app/(shop)/**", "app/(shop)/cart/page.tsx", "app/shop/page.tsx"],
  ["./app/(shop)/", "app/(shop)/page.tsx", "app/(shop)s/page.tsx"],
  ["app/[id]/**", "app/[id]/page.tsx", "app/i/page.tsx"],
  ["app/[post-id]/*.[jt]s", "app/[post-id]/route.ts", "app/p/route.ts"],
  ["app/[[...slug]]/**", "app/[[...slug]]/page.tsx", "app/s/page.tsx"],
  ["app/@modal/(..)photo/**/*.{ts,tsx}", "app/@modal/(..)photo/[id]/page.tsx", "app/@modal/photo/page.tsx"],
  ["pages/[...slug].*", "pages/[...slug].vue", "pages/index.vue"],
  ["app/\\(shop\\)/**", "app/(shop)/page.tsx", "app/shop/page.tsx"],
  ["src/(api|web)/**", "src/web/a.ts", "src/cli/a.ts"],
  ["src/!(api)/**", "src/web/a.ts", "src/api/a.ts"],
  ["src/[a-m]/**", "src/c/a.ts", "src/x/a.ts"],
])("the path %s covers %s, and not %s", ([jobPath, inside, outside]) => {
  expect([coversPath(jobPath, inside), coversPath(jobPath, outside)]).toEqual([true, false]);
});

test("an edit changes only the value, and a code fence holds no field and no section", () => {
  const fence = "```yaml\nstatus: 404\npriority: 1\n## Notes\n```";
  const typed = `#  Roof \r\n* priority:  high  \n\n${fence}\n\n\n\n## Notes\n* one\n\n\n## Links\r\nnone`;
  expect(parseJob("a", typed)).toMatchObject({ status: "open", priority: "high", notes: ["one"] });
  expect(parseJob("a", typed).description).toContain(fence);
  expect(editJob(typed, { priority: "low", note: "two" })).toBe(
    typed.replace("high", "low").replace("* one", "* one\n- two"),
  );
});

test("a job that is started in the background is held until its session's first hook takes it", async ({ repo }) => {
  await importJobs(repo, [{ id: "a", subject: "Mend the roof" }]);
  repo.write(join(repo.bin, "claude"), '#!/bin/sh\necho "$@" > "$HOME/started"\n', 0o755);
  const starting = repo.handover(["job", "start", "a", "--bg", "--json"]);
  await until("the client to be called", () => repo.exists(join(repo.home, "started")));
  expect(await ready(repo)).toEqual([]);

  const client = await openClient(repo, "job-a", repo.path(".claude/worktrees/job-a"));
  expect(JSON.parse((await starting).stdout)).toMatchObject({ branch: "worktree-job-a", missing: [] });
  expect(repo.read(join(repo.home, "started"))).toMatch(/^--bg --worktree job-a --name job-a Work on job a/);
  expect(client.told).toContain("a: Mend the roof");
  expect(await repo.json("job", "list")).toMatchObject([{ claim: { owner: { pid: client.pid } } }]);
});

test.for(["https://forge.example/a/b/issues/3", "issues/3"])("a sentence is no field, but %s is", (issue) => {
  const description = "Issue: the cache is stale\nBase: the second API";
  const text = `# Cache\n\n${description}\n`;
  expect(parseJob("a", text)).toMatchObject({ description, base: undefined, issue: undefined });
  const fields = { base: "release/2", issue };
  expect(parseJob("a", editJob(text, fields))).toMatchObject({ description, ...fields });
});
