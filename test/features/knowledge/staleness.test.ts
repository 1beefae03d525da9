import { readdirSync, rmSync, utimesSync } from "node:fs";
import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";
import { until } from "../../harness/sandbox.ts";

const CODE = "import db;\n\nfunction evictOldest() {\n  cache.shift();\n}\nexport {};\n";
const learning = async (box) => (await box.json("show")).learnings[0];

async function learn(repo, files = ["cache.js:3-5"]) {
  await repo.commit("code", { "cache.js": CODE });
  return repo.save({ summary: "one", learnings: [{ text: "Eviction is FIFO", files }] }, "--session", "s1");
}

test("a citation follows shifted lines and a renamed file, before and after the next save", async ({ repo }) => {
  await learn(repo);
  rmSync(repo.path("cache.js"));
  repo.write("lib/störe.ts", `// Header\r\n\r\n${CODE.replaceAll("\n", "\r\n")}`);
  expect(await learning(repo)).toMatchObject({ status: "unverified", files: ["lib/störe.ts:5-7"] });
  await repo.save({ summary: "two" });
  expect(repo.read(".claude/handover.md")).toContain("cite:lib/störe.ts:5-7");
  await repo.cli("check");
});

test("changed code makes an entry stale everywhere, until it is confirmed", async ({ repo, mcp }) => {
  await learn(repo);
  repo.write("cache.js", `// Header\n${CODE.replace("shift", "pop")}`);
  const { id, status } = await learning(repo);

  expect(status).toBe("stale");
  expect(await repo.cli("show")).toContain("(stale: cache.js:3-5 changed)");
  expect(await repo.cli("brief")).toContain("(stale) Eviction is FIFO");
  expect(await mcp.call("facts")).toMatch(new RegExp(`confirm or retire each\n- \\[${id}\\] cache.js:3-5 changed`));
  expect(await repo.save({ summary: "two" })).toContain(`Still stale: ${id}`);
  expect((await repo.handover(["check"])).code).toBe(1);

  await repo.save({ summary: "three", confirm: [id] }, "--session", "s2");
  expect(await learning(repo)).toMatchObject({ status: "verified", files: ["cache.js:4-6"] });
});

test("an entry about a whole file, or a deleted one, goes stale too, and holds again if the code comes back", async ({
  repo,
}) => {
  await learn(repo, ["cache.js"]);
  repo.write("cache.js", `${CODE}more();\n`);
  expect((await learning(repo)).stale).toBe("cache.js changed");
  rmSync(repo.path("cache.js"));
  await repo.save({ summary: "two" });
  expect((await learning(repo)).stale).toBe("cache.js is gone");
  repo.write("cache.js", CODE);
  expect((await learning(repo)).status).toBe("unverified");
});

test("a citation of no file or line is reported on save, the entry is kept, and it can be mended", async ({ repo }) => {
  repo.write("../secret.txt", "outside");
  const answer = await learn(repo, ["nope.js", "cache.js:99", "../secret.txt"]);
  for (const fault of [
    "nope.js does not exist",
    "cache.js:99 does not exist; the file has 6 lines",
    "../secret.txt is outside",
  ])
    expect(answer).toContain(fault);
  await repo.save({ summary: "two", learnings: [{ text: "Eviction is FIFO", files: [repo.path("cache.js:4")] }] });
  expect((await repo.json("show")).learnings).toMatchObject([{ status: "unverified", files: ["cache.js:4"] }]);
});

test("anchors work in a shallow clone of squashed history, and lines named in the text are anchored too", async ({
  repo,
}) => {
  await repo.commit("code", { "cache.js": CODE });
  await repo.save({
    summary: "one",
    deadEnds: [{ text: "Locking at cache.js:3 deadlocks" }],
    learnings: [{ text: "FIFO", files: ["cache.js:4"] }],
  });
  await repo.cli("unwip");
  rmSync(repo.path("cache.js"));
  await repo.commit("squashed", { "store.js": `\n${CODE}` });
  await repo.git("clone", "--quiet", "--depth=1", `file://${repo.project}`, "../clone");

  const { stdout } = await repo.handover(["show", "--json"], { cwd: "../clone" });
  expect(JSON.parse(stdout)).toMatchObject({
    deadEnds: [{ files: ["store.js:4"] }],
    learnings: [{ status: "unverified", files: ["store.js:5"] }],
  });
});

test("check reports a fixed suppression, a missing plan and another branch, and runs nothing", async ({ repo }) => {
  for (const name of ["a.py", "my plan.md"]) repo.write(name, "x = 1  # noqa\n");
  await repo.save({ summary: "one", plan: "my plan.md", verify: "echo > ran" });
  expect(await repo.cli("check")).toContain("agrees");
  repo.write("a.py", "x = 1\n");
  rmSync(repo.path("my plan.md"));
  await repo.git("checkout", "-qb", "other");

  const { code, stdout } = await repo.handover(["check", "--json"]);
  expect(JSON.parse(stdout).problems.map(({ kind }) => kind)).toEqual([
    "suppression gone",
    "plan missing",
    "branch drift",
  ]);
  expect([code, repo.exists("ran")]).toEqual([1, false]);
});

test("the cache of standings misses no edit, not even one that keeps the size and the modification time", async ({
  repo,
}) => {
  const folder = ".git/handover/standings";
  await learn(repo);
  utimesSync(repo.path("cache.js"), 1000, 1000);
  await until("the standing to be cached", async () => (await learning(repo)) && repo.exists(folder));
  expect((await learning(repo)).status).toBe("unverified");

  utimesSync(repo.write("cache.js", CODE.replace("shift", "clear")), 1000, 1000);
  expect((await learning(repo)).status).toBe("stale");
  repo.write(`${folder}/${readdirSync(repo.path(folder))[0]}`, "{ torn");
  expect((await learning(repo)).status).toBe("stale");
});

test("a branch that was merged into the default one is no drift", async ({ repo }) => {
  await repo.git("checkout", "-qb", "feature");
  await repo.save({ summary: "one" });
  await repo.check("sh", ["-c", "git checkout -q main && git merge -q feature"]);
  expect(await repo.cli("check")).toContain("agrees");
});

test("confirming an entry whose file is gone says that it no longer cites it", async ({ repo }) => {
  await learn(repo);
  rmSync(repo.path("cache.js"));
  const confirm = [(await learning(repo)).id];
  expect(await repo.save({ summary: "two", confirm })).toContain(
    "cache.js does not exist, so the entry no longer cites it",
  );
});

test("a path that is not at the root is taken from the current folder", async ({ repo }) => {
  await repo.commit("code", { "src/cache.js": CODE });
  repo.write("src/a.py", "x = 1  # noqa\n");
  const change = { summary: "one", learnings: [{ text: "FIFO", files: ["cache.js:3-5", "README.md"] }] };
  await repo.handover(["save"], { cwd: "src", input: JSON.stringify(change) });
  expect(await learning(repo)).toMatchObject({ status: "unverified", files: ["src/cache.js:3-5", "README.md"] });
  expect((await repo.handover(["accept", "a.py:1", "--reason", "why not"], { cwd: "src" })).stdout).toContain(
    "src/a.py:1",
  );
});
