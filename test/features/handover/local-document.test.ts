import { expect } from "vitest";
import { Checkout } from "../../harness/clones.ts";
import { test } from "../../harness/fixtures.ts";

const LOCAL = JSON.stringify({ document: "local" });
const learned = async (place) => (await place.json("show")).learnings.map(({ text }) => text).sort();

test("a local document and its settings stay out of git, and are in the snapshots", async ({ repo }) => {
  repo.write(".git/info/exclude", "mine");
  repo.write(".claude/handover.json", LOCAL);
  repo.write("a.js", "a");
  expect(await repo.save({ summary: "one", goal: "Ship it", learnings: [{ text: "Cents" }] })).not.toContain(
    "Left out",
  );
  await repo.save({ summary: "two" });
  await repo.cli("done");

  expect(await repo.git("log", "--format=%s", "--name-only")).toBe("Ship it\n\na.js\ninitial\n\nREADME.md");
  expect(repo.read(".git/info/exclude").match(/^mine$|handover\.json/gm)).toEqual(["mine", "handover.json"]);
  await repo.git("clean", "-fdx");
  await repo.cli("restore", ".claude");
  expect([await learned(repo), repo.read(".claude/handover.json")]).toEqual([["Cents"], LOCAL]);
});

test("not even a .gitignore that asks for it brings it in", async ({ repo }) => {
  await repo.commit("ignore", { ".gitignore": "!.claude/*\n" });
  repo.configure({ document: "local" });
  repo.write("a.js", "a");
  await repo.save({ summary: "one" });
  expect(await repo.git("ls-files", ".claude")).toBe("");
});

test("a document that git tracks gets a refusal with the remedy", async ({ repo }) => {
  await repo.save({ summary: "one", goal: "Ship it" });
  repo.configure({ document: "local" });
  for (const command of ["save", "done"])
    expect((await repo.handover([command], { input: '{"summary":"two"}' })).stderr).toContain(
      "git rm --cached .claude/handover.md",
    );
  await repo.git("rm", "--quiet", "--cached", ".claude/handover.md");
  await repo.save({ summary: "two" });
  expect([await repo.git("ls-files", ".claude"), (await repo.json("show")).generation]).toEqual(["", 2]);
});

test("knowledge reaches the other worktrees both ways, and each keeps its own state", async ({ repo }) => {
  repo.write(".claude/handover.json", LOCAL);
  await repo.save({ summary: "one", goal: "Main's", learnings: [{ text: "First" }, { text: "Wrong" }] });
  await repo.git("worktree", "add", "--quiet", "../side");
  const side = new Checkout(repo, "../side");
  expect(await side.cli("brief")).toContain("First");

  const { id } = (await side.json("show")).learnings[1];
  await side.save({
    summary: "two",
    goal: "Side's",
    learnings: [{ text: "Second" }],
    retire: [{ id, reason: "wrong" }],
  });
  expect(await repo.save({ summary: "three", learnings: [{ text: "Third" }] })).not.toContain("by hand");

  for (const [place, goal] of [
    [repo, "Main's"],
    [side, "Side's"],
  ]) {
    expect([await learned(place), (await place.json("show")).goal]).toEqual([["First", "Second", "Third"], goal]);
    expect(await place.git("log", "--format=%s")).toBe("initial");
  }
});
