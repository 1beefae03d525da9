// What the second release stored: a document on each of two branches, jobs, claims, a synced board and a checkpoint.

import { expect } from "vitest";
import { inFull, Seat, visit } from "./harness/day.ts";
import { test as base } from "./harness/fixtures.ts";
import { stored, unpackProject } from "./harness/release.ts";

const [RELEASE, DOCUMENT] = ["release-bf64dd7", ".claude/handover.md"];
const answer = (box, name) => JSON.parse(stored(box, `answers/${name}.json`, RELEASE));
const titles = async (box) => (await box.json("status")).work.map(({ title }) => title).sort();

const test = base.extend({
  old: async ({ box }, use) => {
    await unpackProject(box, RELEASE);
    await use(box);
  },
});

test("its document, its jobs and its checkpoint read as they did", async ({ old }) => {
  const [jobs, digest] = [answer(old, "jobs"), answer(old, "checkpoint")];
  expect(await old.json("show")).toMatchObject(answer(old, "document"));
  for (const job of jobs) expect(await old.json("job", "show", job.id)).toMatchObject(job);
  expect(await old.json("digest", digest.id)).toMatchObject(digest);
});

test("all its work is open, on each branch and on the board, and each piece can be taken up", async ({ old }) => {
  const all = ["Coupons in the cart", "Passkey login", "Print receipts", "Search the catalogue", "Ship it"];
  expect(inFull(await visit(old))).toMatch(/Use pnpm[\s\S]*Round the discount[\s\S]*Blocked on the rates/);
  expect(await titles(old)).toEqual(all);

  await old.save({ summary: "today", nextSteps: ["Add tax"] });
  expect(await old.json("show")).toMatchObject({ goal: "Coupons in the cart", nextSteps: ["Add tax"] });
  const seat = await Seat.open(old);
  expect(await seat.run(["job", "claim", "search"])).toContain("Index the names");
  await seat.close();
  await old.git("switch", "--quiet", "receipts");
  expect(inFull(await visit(old))).toMatch(/Use pnpm[\s\S]*Add the tax line/);
  expect(await titles(old)).toEqual(all);
});

test("its WIP commits have no trailer, and done folds them", async ({ old }) => {
  await old.git("switch", "--quiet", "receipts");
  await old.cli("done");
  expect(await old.git("log", "--format=%s")).toBe("Print receipts\ninitial");
});

test("its synced board is received by a new clone", async ({ old }) => {
  await old.git("clone", "--quiet", ".", "../mate");
  await old.succeed(["sync"], { cwd: old.path("../mate") });
  const jobs = JSON.parse(await old.succeed(["job", "list", "--json"], { cwd: old.path("../mate") }));
  expect(jobs.map(({ id }) => id).sort()).toEqual(
    answer(old, "jobs")
      .map(({ id }) => id)
      .sort(),
  );
});

// The release was given a document that names its work, and saved each of these on top of it.
test.for([
  ["went-on", ["Coupons in the cart"], "Add tax"],
  ["other-work", ["Coupons in the cart", "Passkey login"], "Store the credential"],
  ["done", [], "Use pnpm"],
])("a teammate who is still on it shares the document: %s", async ([name, open, told], { repo }) => {
  repo.write(DOCUMENT, stored(repo, "teammate/given.md", RELEASE));
  expect(await titles(repo)).toEqual(["Coupons in the cart"]);
  await repo.commit("theirs", { [DOCUMENT]: stored(repo, `teammate/${name}.md`, RELEASE) });
  expect(await titles(repo)).toEqual(open);
  expect(inFull(await visit(repo))).toContain(told);
});
