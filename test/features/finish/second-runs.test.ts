// What one `done` leaves for the next.
import { expect } from "vitest";
import { addRemote } from "../../harness/clones.ts";
import { Seat } from "../../harness/day.ts";
import { addForge, addHook, branch, CART, failure, handOver, subjects, WIP } from "../../harness/finishing.ts";
import { test } from "../../harness/fixtures.ts";

const REFUSING = "test -f .git/mended";

test("a refused done is not taken up by a neighbour", async ({ repo }) => {
  await branch(repo, "--create", "shop");
  const [ann, bob] = [await Seat.open(repo), await Seat.open(repo)];
  await (await ann.edit("Build the cart", "cart.js")).handOver(CART);
  addHook(repo, "pre-commit", REFUSING);
  await ann.run(["done"]);
  repo.write(".git/mended", "");
  await bob.edit("Mend the login", "login.js");
  expect(await bob.run(["done", "--merge"])).toContain("WIP commit of other work");
  expect(await subjects(repo, "main")).toEqual(["initial"]);
});

test("a refused done is not taken up on another branch", async ({ repo }) => {
  repo.configure({ document: "local" });
  await branch(repo, "--create", "cart");
  await handOver(repo, "a.js");
  addHook(repo, "pre-commit", REFUSING);
  await repo.handover(["done"]);
  repo.write(".git/mended", "");
  await branch(repo, "main");
  repo.write("README.md", "edited");
  expect(await failure(repo, "done")).toContain("There is no work to end");
});

test("a handover after a refused done goes on with its commits", async ({ repo }) => {
  await handOver(repo, "a.js");
  addHook(repo, "pre-commit", REFUSING);
  await repo.handover(["done"]);
  repo.write(".git/mended", "");
  await handOver(repo, "b.js", { summary: "lint", nextSteps: ["Mend the lint"] });
  await repo.cli("done", "--summary", "Cart");
  expect(await subjects(repo)).toEqual(["Cart", "initial"]);
});

test("a session whose work has ended has none to end, whoever finished since", async ({ repo }) => {
  const [ann, bob] = [await Seat.open(repo), await Seat.open(repo)];
  await (await ann.edit("Build the cart", "cart.js")).handOver(CART);
  await ann.run(["done"]);
  await (await bob.edit("Mend the login", "login.js")).run(["done"]);
  expect(await ann.run(["done"])).toContain("There is no work to end");
});

test("--merge after a plain done agrees with the WIP commits that main kept", async ({ repo }) => {
  await handOver(repo, "a.js");
  await branch(repo, "--create", "cart");
  repo.write("a.js", "second");
  await repo.save({ summary: "more" });
  await repo.cli("done");
  await repo.cli("done", "--merge");
  expect(await repo.git("show", "main:a.js", "main:.claude/handover.md")).toMatch(/^second(?![\s\S]*Ask Ann)/);
});

test("a branch whose ended work has a pushed WIP commit can be merged later", async ({ repo }) => {
  await addRemote(repo);
  await branch(repo, "--create", "cart");
  await handOver(repo, "a.js");
  await repo.git("push", "--quiet", "origin", "cart");
  await repo.cli("done");
  await branch(repo, "--create", "other", "main");
  await handOver(repo, "b.js", { summary: "other", goal: "Other" });
  await repo.cli("done");
  await branch(repo, "cart");
  expect(await repo.cli("done", "--merge", "--dry-run")).toContain("1 WIP commit stays");

  await handOver(repo, "c.js", { summary: "tax", goal: "Tax" });
  expect(await failure(repo, "done", "--merge")).toContain("--no-squash sends them as they are.");
  await repo.cli("done", "--merge", "--no-squash");
  expect(await subjects(repo, "main")).toEqual(["Tax", CART.goal, WIP, "initial"]);
});

test("a second --squash keeps the subjects and authors of the first, and leaves one commit alone", async ({ repo }) => {
  await branch(repo, "--create", "cart");
  await repo.git("commit", "--quiet", "--allow-empty", "--message", "One", "--author", "Test <other@example.com>");
  await handOver(repo, "a.js");
  await repo.cli("done", "--squash");
  await repo.commit("Two");
  await repo.cli("done", "--squash");
  const body = "- One\n- Two\n\nCo-authored-by: Test <other@example.com>";
  expect(await repo.git("log", "--format=%B", "main..")).toBe(`${CART.goal}\n\n${body}`);
  await repo.git("commit", "--quiet", "--amend", "--message", "My words");
  await repo.cli("done", "--squash", "--merge");
  expect(await subjects(repo, "main")).toEqual(["My words", "initial"]);
});

test("--pr stops beforehand at a rebased branch, and at a base that doesn't exist", async ({ repo }) => {
  await addForge(repo);
  await branch(repo, "--create", "cart");
  await handOver(repo, "a.js");
  expect(await failure(repo, "done", "--pr", "--base", "mian")).toContain("There is no origin/mian");
  await repo.git("push", "--quiet", "origin", "cart");
  await repo.git("commit", "--quiet", "--amend", "--no-edit", "--date", "2020-01-01");
  expect(await failure(repo, "done", "--pr")).toContain("has commits that this branch lacks");
});
