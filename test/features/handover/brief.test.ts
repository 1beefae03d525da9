import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";

const start = (box, source = "startup") => box.hook({ hook_event_name: "SessionStart", source, session_id: "new" });
const many = (amount, name) =>
  Array.from({ length: amount }, (_, n) => ({ text: `${name} ${n} ${"word ".repeat(60)}` }));

test("with no document the hook says nothing", async ({ repo }) => {
  expect(await start(repo)).toEqual({});
  expect(await repo.git("status", "--porcelain", "--ignored")).toBe("");
});

test("every new session gets the brief and one line for the user, but a resumed one does not", async ({ repo }) => {
  await repo.save({ summary: "s", nextSteps: ["Ship it"] });
  for (const source of ["startup", "startup", "clear"]) {
    expect(await start(repo, source)).toMatchObject({
      notice: "Handover loaded (generation 1, saved just now). Next: Ship it",
      context: expect.stringContaining("1. Ship it"),
    });
  }
  expect(await start(repo, "resume")).toEqual({});
});

test("a large document gives a brief under the cap, essentials first, that says what is missing", async ({ repo }) => {
  await repo.save({
    summary: "s",
    goal: "The goal",
    nextSteps: ["The step"],
    tasks: [{ subject: "The task" }],
    instructions: many(5, "rule"),
    suppressed: many(5, "hidden"),
    deadEnds: many(5, "dead"),
    learnings: many(120, "fact"),
  });
  const { context } = await start(repo);
  const places = ["rule 0", "The goal", "The step", "The task", "hidden 0", "dead 0", "fact 119"].map((text) =>
    context.indexOf(text),
  );
  expect(context.length).toBeLessThanOrEqual(9000);
  expect(places).toEqual(places.filter((place) => place > 0).toSorted((a, b) => a - b));
  expect(context).toMatch(/left out \d+ of 120 under "Learnings"\. All of it is in \.claude\/handover\.md/);
});

test("the brief says what changed since, and the handover's own commit is no change", async ({ repo }) => {
  repo.write("before.txt", "");
  await repo.save({ summary: "s" });
  expect(await repo.cli("brief")).toContain("Git shows no change since, on main.");
  await repo.git("checkout", "--quiet", "-b", "other");
  await repo.commit("Fix the tax", { "tax.ts": "" });
  repo.write("dirty.ts", "");
  expect(await repo.cli("brief")).toContain(
    'Since then: the branch is now other, not main; 1 new commit ("Fix the tax"); 2 files changed (dirty.ts, tax.ts).',
  );
});

test("a document in conflict is reported to the user and does not fail the session", async ({ repo }) => {
  repo.write(".claude/handover.md", "# Handover\n<<<<<<< HEAD\n");
  expect(await start(repo)).toEqual({ notice: expect.stringMatching(/not loaded.*line 2/) });
});

test("a secret or an escape sequence pasted into the document is not passed on", async ({ repo }) => {
  repo.write(".claude/handover.md", `## Next Steps\n1. \x1b[31muse ghp_${"a1".repeat(18)}\n`);
  expect((await start(repo)).context).toContain("1. use [REDACTED]");
  expect(await repo.cli("show")).toContain("1. use [REDACTED]");
});

test("the hook answers alike with its bytecode, with bytecode that does not suit, and with none", async ({ repo }) => {
  await repo.save({ summary: "one", nextSteps: ["Paint the shed"] });
  await repo.cli("install");
  const plugin = join(repo.home, ".claude/skills/handover");
  const bytecode = join(plugin, `dist/hook.${process.version}-${process.platform}-${process.arch}`);
  const start = () =>
    repo.check("node", [join(plugin, "launch.cjs"), "hook"], { input: '{"hook_event_name":"SessionStart"}' });

  expect(repo.exists(bytecode)).toBe(true);
  expect(await start()).toContain("1. Paint the shed");
  repo.write(bytecode, "from another build");
  expect(await start()).toContain("1. Paint the shed");
  rmSync(bytecode);
  expect(await start()).toContain("1. Paint the shed");
});
