import fc from "fast-check";
import { expect } from "vitest";
import { allEntries } from "#core/document/view.ts";
import { apply, entryText, OLDER, view } from "../../core/document/support.ts";
import { test } from "../../harness/fixtures.ts";

const DOCUMENT = ".claude/handover.md";
const texts = (entries) => entries.map(({ text }) => text).sort();

/** Runs `left` on the branch `left`, then `right` on main, from a common start. */
async function diverge(repo, left, right) {
  await repo.git("checkout", "-qb", "left");
  await left();
  await repo.git("checkout", "-q", "main");
  await right();
}

async function setUp(repo, change?) {
  await repo.cli("init");
  await (change ? repo.save({ summary: "base", ...change }) : repo.commit("attributes"));
}

test.for(["merge", "rebase"])(
  "a %s keeps additions and retirements, both logs, the newer state and all open tasks",
  async (how, { repo }) => {
    await setUp(repo, {
      goal: "old",
      learnings: [{ text: "stays" }, { text: "goes" }],
      tasks: [{ subject: "done" }, { subject: "open" }],
    });
    const [stays, goes] = (await repo.json("show")).learnings;
    await diverge(
      repo,
      async () => {
        await repo.save({
          summary: "left 1",
          work: "same",
          goal: "left goal",
          nextSteps: ["left step"],
          learnings: [{ text: "left" }],
          retire: [{ id: goes.id, reason: "no" }],
        });
        await repo.save({
          summary: "left 2",
          confirm: [stays.id],
          tasks: [{ subject: "done", status: "completed" }, { subject: "open" }, { subject: "left" }],
        });
      },
      () =>
        repo.save({
          summary: "right",
          nextSteps: ["right step"],
          learnings: [{ text: "right" }],
          tasks: ["done", "open", "right"].map((subject) => ({ subject })),
        }),
    );

    await repo.git(how, "left");

    const merged = await repo.json("show");
    expect(texts(merged.learnings)).toEqual(["left", "right", "stays"]);
    expect(merged).toMatchObject({ generation: 3, goal: "left goal", nextSteps: ["right step"] });
    expect(merged.learnings[0].status).toBe("verified");
    expect(merged.tasks.map(({ subject }) => subject)).toEqual(["open", "left", "right"]);
    expect(merged.log.map(({ summary }) => summary)).toEqual(["base", "left 1", "left 2", "right"]);
    expect(await repo.save({ summary: "after" })).toContain("generation 4");
  },
);

test("two branches that each started the document merge", async ({ repo }) => {
  await setUp(repo);
  await diverge(
    repo,
    () => repo.save({ summary: "l", deadEnds: [{ text: "left" }] }),
    () => repo.save({ summary: "r", deadEnds: [{ text: "right" }] }),
  );
  await repo.git("merge", "left");
  expect(texts((await repo.json("show")).deadEnds)).toEqual(["left", "right"]);
});

test("a person's text merges by line and stays in place, and a true conflict stays one", async ({ repo }) => {
  await setUp(repo, { learnings: [{ text: "one" }] });
  const edit = (from, to) => repo.commit("by hand", { [DOCUMENT]: repo.read(DOCUMENT).replace(from, to) });
  await edit("## Tasks", "## Mine\nmy line\n\n## Tasks");
  await diverge(
    repo,
    () => edit("## Learnings\n", "## Learnings\nRead these first.\n\n"),
    () => repo.save({ summary: "r", learnings: [{ text: "two" }] }),
  );
  await repo.git("merge", "left");
  expect(repo.read(DOCUMENT)).toMatch(/## Learnings\n\nRead these first.\n\n- .* one .*\n- .* two .*\n\n## Dead Ends/);

  for (const words of ["my line", "] one"]) {
    await repo.git("branch", "-qD", "left");
    await diverge(
      repo,
      () => edit(words, `${words} left`),
      () => edit(words, `${words} right`),
    );
    expect((await repo.run("git", ["merge", "left"])).code).toBe(1);
    expect(repo.read(DOCUMENT).match(/^<{7} [\s\S]*?^>{7}/gm)).toEqual([
      expect.stringMatching(/left[\s\S]*right|right[\s\S]*left/),
    ]);
    await repo.git("merge", "--abort");
  }
});

test("for random changes on two branches, git merges both ways to the same entries and loses none", {
  tags: "exhaustive",
}, async ({ repo }) => {
  await setUp(repo);
  const kind = fc.constantFrom("learnings", "deadEnds", "instructions", "questions");
  const steps = fc.array(
    fc.record({
      kind,
      text: fc.oneof(entryText, fc.constantFrom("a", "b")),
      retire: fc.option(fc.nat(), { freq: 2 }),
      goal: fc.option(fc.lorem()),
    }),
    { minLength: 1, maxLength: 4 },
  );
  let clock = Date.UTC(2026, 5);
  const evolve = (start, changes) =>
    changes.reduce((text, { kind, text: added, retire, goal }) => {
      const entries = text ? allEntries(view(text)) : [];
      const victim = retire === null ? undefined : entries[retire % entries.length];
      clock += 1000;
      return apply(
        text,
        { [kind]: [{ text: added }], goal, retire: victim && [{ id: victim.id, reason: "r" }] },
        { now: new Date(clock) },
      );
    }, start);
  const commit = async (parent, text) => {
    await repo.git("checkout", "-q", "--detach", parent);
    await repo.commit("change", { [DOCUMENT]: text });
    return repo.git("rev-parse", "HEAD");
  };
  const ids = (text) => allEntries(view(text)).map(({ id }) => id);

  await fc.assert(
    fc.asyncProperty(fc.constantFrom("", OLDER), steps, steps, steps, async (start, first, left, right) => {
      const base = evolve(start, first);
      const sides = [evolve(base, left), evolve(base, right)];
      const fork = await commit("main", base);
      const tips = [await commit(fork, sides[0]), await commit(fork, sides[1])];
      const merges = [];
      for (const [ours, theirs] of [tips, tips.toReversed()]) {
        await repo.git("checkout", "-q", ours);
        await repo.git("merge", "-q", theirs);
        merges.push(repo.read(DOCUMENT));
      }
      const expected = sides.flatMap((side, index) =>
        allEntries(view(side)).filter(({ id }) => !ids(base).includes(id) || ids(sides[1 - index]).includes(id)),
      );
      expect(view(merges[0])).toEqual(view(merges[1]));
      expect(new Set(texts(allEntries(view(merges[0]))))).toEqual(new Set(texts(expected)));
      expect(view(merges[0]).log).toHaveLength(view(base).log.length + left.length + right.length);
    }),
    { numRuns: 25 },
  );
});

test("init can be run twice and keeps every other byte of .gitattributes and AGENTS.md", async ({ repo }) => {
  repo.write(".gitattributes", "*.png binary");
  repo.write("AGENTS.md", "\ufeff# Rules\r\n");
  await repo.cli("init", "--agents");
  repo.write("AGENTS.md", `${repo.read("AGENTS.md")}More\r\n`);
  expect(await repo.json("init", "--agents")).toMatchObject({ changed: [] });
  expect(repo.read(".gitattributes")).toBe("*.png binary\n.claude/handover.md merge=handover\n");
  expect(repo.read("AGENTS.md")).toMatch(
    /^\ufeff# Rules\r\n\r\n<!-- handover:begin -->\r\n[\s\S]*handover save[\s\S]*:end -->\r\nMore\r\n$/,
  );
});

test("another agent reads and updates the document through the official MCP client, with no Claude Code variables", async ({
  repo,
  mcp,
}) => {
  const names = (await mcp.client.listTools()).tools.map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(["brief", "facts", "save", "recall"]));
  expect(names).not.toContain("hook");
  expect(await mcp.call("save", { summary: "from elsewhere", nextSteps: ["Paint it"] })).toContain("generation 1");
  expect(await mcp.call("brief")).toContain("1. Paint it");
  expect(await mcp.call("save", { nextSteps: 1 })).toMatch(/^Error: .*\n +summary/);
  expect(await repo.git("log", "-1", "--format=%s")).toContain("from elsewhere");
});
