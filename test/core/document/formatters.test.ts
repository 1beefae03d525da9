import fc from "fast-check";
import { format } from "prettier";
import { expect, test } from "vitest";
import { parseDocument } from "#core/document/parse.ts";
import { renderBrief } from "#features/handover/brief/brief-report.ts";
import { readUnplaced } from "#features/handover/brief/unplaced.ts";
import { apply, entryText, OLDER, view } from "./support.ts";

const prettier = (text, options = {}) => format(text, { parser: "markdown", ...options });
const brief = (text) =>
  renderBrief({ view: view(text), unplaced: readUnplaced(parseDocument(text)), notes: [], review: [] });

const CODE = [
  "__init__.py",
  "**/*.ts",
  "a_b",
  "_x_",
  "2 * 3",
  "[a](b)",
  "~/a",
  "~~",
  "$A",
  "&amp;",
  "a|b",
  "\\.",
  "\\d",
];
const technical = fc
  .array(fc.constantFrom(...CODE, "`a_*`", "C:\\x", "{{ a }}", "[[w]]", "<T>", "!", "+", "1)", " ", " ", "word"), {
    minLength: 1,
    maxLength: 8,
  })
  .map((pieces) => pieces.join("").trim())
  .filter(Boolean);

test("what a save writes passes Prettier, and means the same however it is wrapped", async () => {
  await fc.assert(
    fc.asyncProperty(fc.oneof(entryText, technical), async (text) => {
      const saved = apply("", {
        summary: text,
        goal: text,
        architecture: text,
        nextSteps: [text, "second"],
        failingTests: [text],
        tasks: [{ subject: text, description: text, status: "in_progress" }],
        instructions: [{ text }],
        deadEnds: [{ text, command: text }],
      });
      expect(await prettier(saved)).toBe(saved);
      expect(view(saved).instructions[0].text).toBe(text);
      expect(view(await prettier(saved, { proseWrap: "always", tabWidth: 4 }))).toEqual(view(saved));
    }),
    { numRuns: 150 },
  );
});

test("a save brings an earlier version's layout and bare marks into Prettier's form", async () => {
  const saved = apply("", { learnings: [{ text: "__init__.py matches **/*.py" }] });
  const again = apply(saved.replaceAll("\\", "").replace(/^(#.*\n)\n(?!#)/gm, "$1"), {});
  expect(await prettier(again)).toBe(again);
  expect(view(again).learnings[0].text).toBe("__init__.py matches **/*.py");
});

const START = apply("", {
  goal: "Ship",
  architecture: "src/ code",
  instructions: [{ text: "Rule zero" }],
  nextSteps: ["Old step"],
  tasks: [{ subject: "Old task" }],
});

/** Adds text after the last line of the first section whose heading has these words. */
function below(text, title, addition) {
  const lines = text.split("\n");
  const start = lines.findIndex((line) => /^#+ /.test(line) && line.toLowerCase().includes(title.toLowerCase()));
  const next = lines.findIndex((line, index) => index > start && /^#+ /.test(line));
  const end = lines.slice(0, next === -1 ? undefined : next).findLastIndex((line) => line.trim());
  return lines.toSpliced(end + 1, 0, addition).join("\n");
}

const typing = fc
  .tuple(
    fc.constantFrom("Standing Instructions", "Next Steps", "Tasks", "Architecture", "Alignment", "Learnings"),
    fc.constantFrom("%", "\n%", "- %", "* %", "9. %", "   - [ ] %", "   %", "\n> %", "\n###### Mine\n\n- %"),
  )
  .map(
    ([title, shape]) =>
      (text, words) =>
        below(text, title, shape.replace("%", words)),
  );
const adding = fc
  .constantFrom("Tasks", "Next steps", "House style")
  .map((title) => (text, words) => `${text}\n## ${title}\n\n- ${words}\n`);
const reshaping = fc.constantFrom(
  (text) => prettier(text),
  (text) => prettier(text, { proseWrap: "always", printWidth: 40, tabWidth: 4 }),
  (text) => text.replace(/^(#{1,2}) /gm, "#$1 "),
  (text) => text.replace("# Standing Instructions", "# 2. Standing Instructions (do not remove)"),
  (text) => text.replace(/^( *)- /gm, "$1* "),
  (text) => text.replaceAll("[2026-04-01]", "[Apr 1, 2026]"),
  (text) => apply(text, { nextSteps: ["New step"], tasks: [{ subject: "New task" }], architecture: "new", goal: "g" }),
);

test("after any hand edits, formatters and saves, all that was typed is in the brief", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.oneof(typing, adding, reshaping, reshaping), { maxLength: 8 }), async (edits) => {
      let text = START;
      const typed = ["Rule zero"];
      for (const [index, edit] of edits.entries()) {
        const words = `Typed${index} here`;
        text = await edit(text, words);
        if (edit.length === 2) typed.push(words);
      }
      const saved = apply(text, {
        nextSteps: ["Last"],
        tasks: [{ subject: "Last" }],
        architecture: "last",
        goal: "last",
      });
      for (const words of typed)
        for (const each of [text, saved]) expect(brief(each).replace(/\s+(- )?/g, " ")).toContain(words);
      expect(view(saved).generation).toBe(view(text).generation + 1);
      // A formatter can join a typed line to the step above, and then that step is the person's too.
      expect(saved).not.toMatch(/(?:Old|New) (?:step|task \[status: pending\])$(?!\s+Typed)/m);
    }),
    { numRuns: 150 },
  );
});

test.each([
  ["a remark", (text) => text.replace("## Tasks", "## Tasks (do not remove)")],
  ["a number and a word", (text) => text.replace("## Learnings", "## 7. Key Learnings")],
  ["one more level", (text) => text.replace(/^#(?=#? [A-Z])/gm, "##")],
  ["one heading deeper", (text) => text.replace("## Dead Ends", "### Dead Ends")],
  ["respelled dates", (text) => text.replaceAll("2026-03-02", "Mar 2, 2026").replaceAll("2026-03-01", "1 March 2026")],
  ["another formatter's escapes", (text) => text.replace(/\[(?=2026|status)|(?<=in)_/g, "\\$&")],
])("headings and lines with %s read the same", (_, edit) => {
  expect(view(edit(OLDER))).toEqual(view(OLDER));
});

test("finished tasks under a heading of their own are not open", () => {
  expect(view(`${START}\n## Completed Tasks\n\n- Gone\n`).tasks).toHaveLength(1);
});

test("a sub-task stays under its task, and is ticked when a session finishes it", () => {
  const text = below(START, "Tasks", "  - [ ] Ask Ann");
  const tasks = [{ subject: "Old task" }, { subject: "Ask Ann", status: "completed" }];
  expect(view(text).tasks.map(({ subject }) => subject)).toEqual(["Old task", "Ask Ann"]);
  expect(apply(text, { tasks })).toContain("- [ ] Old task [status: pending]\n  - [x] Ask Ann\n");
});
