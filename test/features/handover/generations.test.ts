import { renameSync } from "node:fs";
import fc from "fast-check";
import { expect } from "vitest";
import { allEntries } from "#core/document/view.ts";
import { findProject } from "#core/project/project.ts";
import { gatherBrief } from "#features/handover/brief/brief.ts";
import { MAX_BRIEF_CHARS, renderBrief } from "#features/handover/brief/brief-report.ts";
import { save } from "#features/handover/save.ts";
import { CONTRIBUTORS } from "../../../src/doors/contributors.ts";
import { test } from "../../harness/fixtures.ts";

test("over 100 generations of a changing repository, no entry is lost and the brief keeps its size and every instruction", {
  tags: "exhaustive",
}, async ({ repo }) => {
  const project = findProject(repo.project);
  const body = (file) => Array.from({ length: 12 }, (_, line) => `step(${file}, ${line});\n`).join("");
  const files = [0, 1, 2, 3, 4, 5].map((file) => repo.write(`src/f${file}.js`, body(file)));
  const dice = fc.sample(fc.tuple(fc.nat(5), fc.nat(3), fc.nat(999)), 100);
  const [alive, rules] = [new Set(), []];
  let entries = [];

  for (const [generation, [file, action, pick]] of dice.entries()) {
    const old = files[file];
    if (action === 0) repo.write(old, `before(${generation});\n${repo.read(old)}`);
    if (action === 1) repo.write(old, repo.read(old).replace("step(", "changed("));
    if (action === 2) {
      files[file] = repo.path(`src/moved${generation}.js`);
      renameSync(old, files[file]);
    }
    const fact = (kind) => ({
      text: `${kind} ${generation}: ${"detail ".repeat(25)}`.trim(),
      files: [`${files[file]}:${1 + (pick % 12)}`],
    });
    const rule = generation % 3 === 0 ? [`Rule ${generation}: always run the linter before you commit anything`] : [];
    const victim = action === 3 ? entries[pick % entries.length] : undefined;
    const change = {
      learnings: [fact("Learning")],
      deadEnds: [fact("Dead end")],
      instructions: rule.map((text) => ({ text })),
    };

    await save(
      { project, session: `s${generation}` },
      {
        summary: `generation ${generation}`,
        nextSteps: [`Step ${generation}`],
        ...change,
        retire: victim && [{ id: victim.id, reason: "done" }],
      },
      CONTRIBUTORS,
    );

    for (const { text } of Object.values(change).flat()) alive.add(text);
    alive.delete(victim?.text);
    rules.push(...rule);
    const brief = await gatherBrief({ project }, CONTRIBUTORS);
    const text = renderBrief(brief);
    entries = brief.view.learnings;
    expect(new Set(allEntries(brief.view).map((entry) => entry.text))).toEqual(alive);
    expect(text.length).toBeLessThanOrEqual(MAX_BRIEF_CHARS);
    for (const wanted of [...rules, `1. Step ${generation}`]) expect(text).toContain(wanted);
  }
  expect(new Set(entries.map(({ status }) => status))).toEqual(new Set(["stale", "unverified"]));
  expect(await repo.json("log", "verify")).toMatchObject({ ok: true });
});
