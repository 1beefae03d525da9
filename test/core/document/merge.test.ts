import fc from "fast-check";
import { fromMarkdown } from "mdast-util-from-markdown";
import { expect, test } from "vitest";
import { ENTRY_KIND_KEYS, SECTION_TITLES } from "#core/document/sections.ts";
import { sameTextKey } from "#core/text/text.ts";
import { apply, entryText, OLDER, view } from "./support.ts";

test("a field that is left out keeps its value, and an empty one is cleared", () => {
  expect(view(apply(OLDER, { workingOn: "gauges", environment: "", goal: null }))).toMatchObject({
    workingOn: "gauges",
    environment: undefined,
    goal: "no reading is dropped under load",
    nextSteps: view(OLDER).nextSteps,
    architecture: view(OLDER).architecture,
  });
});

test("inherited tasks stay until the session tracks some or some are given", () => {
  const subjects = (text) => view(text).tasks.map(({ subject }) => subject);
  const measured = {
    tasks: [
      { subject: "Tracked", status: "pending" },
      { subject: "Done", status: "completed" },
    ],
  };
  expect(subjects(apply(OLDER, { tasks: [] }))).toEqual(["Pause the pump", "Add a gauge"]);
  expect(subjects(apply(OLDER, { tasks: [{ subject: "Given" }, { subject: "tracked" }] }, { measured }))).toEqual([
    "tracked",
    "Given",
  ]);
  expect(subjects(apply(OLDER, { tasks: [{ subject: "Add a gauge", status: "completed" }] }))).toEqual([]);
});

test("an entry is not added twice", () => {
  const learnings = [{ text: "readings arrive  out of order after a reconnect." }, { text: "New" }, { text: "new" }];
  expect(view(apply(OLDER, { learnings })).learnings).toHaveLength(4);
});

test("a learning is verified by another session, not by its author", () => {
  const first = apply("", { learnings: [{ text: "Ports clash" }] }, { session: "session-a" });
  const confirm = [view(first).learnings[0].id];
  expect(view(apply(first, { confirm }, { session: "session-a" })).learnings[0].status).toBe("unverified");
  expect(apply(first, { confirm }, { session: "session-b" })).toMatch(/^- ✅ \[.{10}\] Ports clash/m);
});

test("a hand-written entry can be confirmed and retired by its id", () => {
  const [, wrapped, plain] = view(OLDER).learnings;
  const after = view(apply(OLDER, { confirm: [wrapped.id], retire: [{ id: plain.id, reason: "fixed" }] }));
  expect(after.learnings.slice(1)).toEqual([{ ...wrapped, status: "verified" }]);
});

test("retiring twice is harmless, and an id that never existed is an error", () => {
  const retire = [{ id: view(OLDER).questions[0].id, reason: "yes" }];
  expect(view(apply(apply(OLDER, { retire }), { retire })).questions).toEqual([]);
  expect(() => apply(OLDER, { confirm: ["nope"] })).toThrow(/no entry has the id nope/);
});

test.each([
  [{ summary: " " }, /summary: must not be empty/],
  [{ learning: [] }, /Unrecognized key: "learning"/],
  [{ learnings: [{ text: 3 }] }, /learnings\[0\]\.text: expected string/],
  [{ retire: [{ id: "a" }] }, /retire\[0\]\.reason/],
  [{ goal: "x".repeat(2 ** 20) }, /over the limit of 1 MB/],
])("a bad change is refused by name (%#)", (change, message) => {
  expect(() => apply(OLDER, change)).toThrow(message);
});

test("any text stays the text of its entry, for us and for a CommonMark parser", () => {
  fc.assert(
    fc.property(entryText, (text) => {
      const change = {
        summary: text,
        goal: text,
        architecture: text,
        nextSteps: [text],
        tasks: [{ subject: text, description: text }],
        learnings: [{ text }],
        deadEnds: [{ text, command: text }],
      };
      const saved = apply("", change);
      const { learnings, deadEnds, nextSteps, tasks } = view(saved);
      expect([
        learnings[0].text,
        deadEnds[0].text,
        deadEnds[0].command,
        nextSteps[0],
        tasks[0].subject,
        tasks[0].description,
      ]).toEqual(Array(6).fill(text));
      const headings = fromMarkdown(saved).children.filter(({ type }) => type === "heading");
      expect(headings.map(({ children }) => children[0].value)).toEqual(["Handover", ...Object.values(SECTION_TITLES)]);
    }),
    { numRuns: 500 },
  );
});

test("no sequence of changes loses an entry that was not retired", () => {
  const step = fc.record({
    kind: fc.constantFrom(...ENTRY_KIND_KEYS),
    text: entryText,
    retire: fc.option(fc.nat()),
    noise: entryText,
  });
  const entries = (text) =>
    ENTRY_KIND_KEYS.flatMap((kind) => view(text)[kind].map((entry) => ({ id: entry.id, kind, text: entry.text })));
  fc.assert(
    fc.property(fc.array(step, { minLength: 1, maxLength: 8 }), (steps) => {
      let document = OLDER;
      for (const { kind, text, retire, noise } of steps) {
        const before = entries(document);
        const gone = retire === null ? undefined : before[retire % before.length];
        document = apply(document, {
          [kind]: [{ text }],
          retire: gone && [{ id: gone.id, reason: "old" }],
          nextSteps: [noise],
          architecture: noise,
          workingOn: noise,
        });
        const after = entries(document);
        expect(after).toEqual(expect.arrayContaining(before.filter((entry) => entry !== gone)));
        expect(after.some((entry) => entry.kind === kind && sameTextKey(entry.text) === sameTextKey(text))).toBe(true);
      }
      expect(document).toContain("## Rollout notes\nTell the field team first.");
    }),
    { numRuns: 60 },
  );
});
