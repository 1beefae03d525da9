import fc from "fast-check";
import { expect, test } from "vitest";
import { editJob, parseHead, parseJob } from "#core/work/job-file.ts";
import { workId } from "#core/work/work.ts";
import { mergeJob } from "#features/jobs/sync/merge-job.ts";
import { isSameJob } from "#features/jobs/sync/same-job.ts";
import { TYPED } from "./typed-job.ts";

const swap = (old, now) => (text) => text.replace(old, now);
const edit = (change) => (text) => editJob(text, change);
const state = (step) => ({ goal: "Dry", failingTests: [], nextSteps: [step], tasks: [] });
const both = (base, ours, theirs) => mergeJob("a", [base, ours(base), theirs(base)]);

function isJob(text) {
  try {
    return Boolean(parseHead("a", text));
  } catch {
    return false;
  }
}

const CHANGES = [
  edit({ subject: "Mend all" }),
  edit({ priority: "low" }),
  edit({ milestone: "" }),
  edit({ status: "done" }),
  edit({ paths: ["attic/**"] }),
  edit({ note: "A *note*" }),
  edit({ state: state("Tar it") }),
  swap("[ ] Tiles", "[x] Tiles"),
  swap("[ ] north", "[x] north"),
  swap("[ ] south", "[x] south"),
  swap("tar --hot", "tar --cold"),
  swap("## My links", "## Reading"),
  swap("example.com/tar", "example.com/pitch"),
  swap(/It leaks.*/, ""),
];

test("changes of different lines merge to the bytes that one person would have got by making them all", () => {
  const sides = fc.array(fc.nat(2), { minLength: CHANGES.length, maxLength: CHANGES.length });
  fc.assert(
    fc.property(sides, fc.constantFrom("\n", "\r\n", "\r"), fc.boolean(), (whose, lineEnd, isCut) => {
      const base = (isCut ? TYPED.trimEnd() : TYPED).replaceAll("\n", lineEnd);
      const by = (...who) =>
        CHANGES.reduce((text, change, at) => (who.includes(whose[at]) ? change(text) : text), base);
      expect(mergeJob("a", [base, by(1), by(2)])).toBe(by(1, 2));
    }),
    { seed: 1, numRuns: 150 },
  );
});

test("whatever two people type, an unchanged side changes nothing and each new line is there once", () => {
  const added = fc.constantFrom("", "", "W", "- W", "  - W", "\nW\n", "## W", "## Notes\n- W", "```\nW\n```");
  const edits = fc.array(fc.tuple(fc.integer({ min: 1, max: 36 }), fc.nat(2), added), { maxLength: 4 });
  const words = (text) => (text.match(/(?:ours|theirs)\d/g) ?? []).sort();
  function retype(all, who) {
    const lines = TYPED.split("\n");
    for (const [index, [at, removed, text]] of all.entries())
      lines.splice(at, removed, ...(text ? [text.replace("W", who + index)] : []));
    return lines.join("\n");
  }
  fc.assert(
    fc.property(edits, edits, (ourEdits, theirEdits) => {
      const [ours, theirs] = [retype(ourEdits, "ours"), retype(theirEdits, "theirs")];
      // A broken fence can bare its `status: 404`, and such a file is never merged.
      fc.pre([ours, theirs].every(isJob));
      expect([mergeJob("a", [TYPED, ours, TYPED]), mergeJob("a", [TYPED, TYPED, theirs])]).toEqual([ours, theirs]);
      expect(words(mergeJob("a", [TYPED, ours, theirs]))).toEqual(words(ours + theirs));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test.for([
  ["a heading and the gap above it are two changes", "# A\n\n## X\n", "# A\n## X\n", "# A\n\n## Y\n", "# A\n## Y\n"],
  ["two new headings both stay", "# A\n## X\n", "# A\n## Y\n", "# A\n## Z\n", "# A\n## Z\n## Y\n"],
  ["a new heading outlives its section", "# A\n\n## X\nx\n", "# A\n", "# A\n\n## Y\nx\n", "# A\n\n## Y\n"],
  ["mixed line ends stay", "# A\r\none\ntwo\r\n", "# B\r\none\ntwo\r\n", "# A\r\none\n2\r\n", "# B\r\none\n2\r\n"],
  ["new line ends are one change", "# A\none\n", "# A\r\none\r\n", "# A\n1\n", "# A\r\n1\r\n"],
  ["one line changed twice stays twice", "# A\none\n", "# A\nun\n", "# A\neins\n", "# A\neins\nun\n"],
  [
    "two new fences stay whole",
    "# A\n",
    "# A\n\n```\nx\n\nours\n```\n",
    "# A\n\n```\nx\n\ntheirs\n```\n",
    "# A\n\n```\nx\n\ntheirs\n```\n\n```\nx\n\nours\n```\n",
  ],
  [
    "a new section takes no lines of another",
    "# A\n",
    "# A\n\n## Notes\n\n- ours\n",
    "# A\n\n## Notes\n\n- theirs\n\n## Links\n\nnone\n",
    "# A\n\n## Notes\n\n- theirs\n- ours\n\n## Links\n\nnone\n",
  ],
  [
    "an addition outlives its section",
    "# A\n\n## Notes\n\n- old\n",
    "# A\n",
    "# A\n\n## Notes\n\n- old\n- new\n",
    "# A\n\n## Notes\n\n- new\n",
  ],
  [
    "a moved section takes its changes along",
    "# A\n\n## X\nx\n\n## Y\ny\n",
    "# A\n\n## Y\ny\n\n## X\nx\n",
    "# A\n\n## X\nx2\n\n## Y\ny\n",
    "# A\n\n## Y\ny\n\n## X\nx2\n",
  ],
  [
    "a field added at two places is there once",
    "# A\none\n",
    "# A\nStatus: done\none\n",
    "# A\none\nStatus: dropped\n",
    "# A\nStatus: done\none\n",
  ],
  [
    "a list of both sides keeps its spelling",
    "# A\nafter: x\n",
    "# A\nafter: x, y\n",
    "# A\nafter: z\n",
    "# A\nafter: z, y\n",
  ],
])("%s", ([, base, ours, theirs, merged]) => {
  expect(mergeJob("a", [base, ours, theirs])).toBe(merged);
});

test("of two values or states ours stands whole, and a note keeps theirs", () => {
  const base = editJob(TYPED, { state: state("Look") });
  const merged = both(
    base,
    edit({ milestone: "ours", state: { ...state("Look"), goal: "Warm" } }),
    edit({ milestone: "theirs", state: state("Tar") }),
  );
  expect(parseJob("a", merged)).toMatchObject({
    milestone: "ours",
    state: { goal: "Warm", nextSteps: ["Look"] },
    notes: [expect.anything(), expect.stringMatching(/milestone: theirs$/), expect.stringMatching(/state: .*Tar/)],
  });
});

test.for([
  ["Created: 1", "Created: 2", false],
  ["Created: 1", "", false],
  ["Created: 1", "Created: 1", true],
  ["", "", true],
  ["Created: 1\nIssue: https://a.example/x/y/issues/3", "Created: 2\nIssue: http://b.example/x/y/issues/3", true],
  ["Issue: https://a.example/x/y/issues/3", "Issue: issues/3", true],
  ["Issue: https://a.example/x/y/issues/3", "Issue: https://a.example/x/z/issues/3", false],
])("with one id and subject, %j and %j are one job: %s", ([ours, theirs, isSame]) => {
  expect(isSameJob(parseHead("1", `# A\n${ours}`), parseHead("1", `# A\n${theirs}`), false)).toBe(isSame);
});

test("work that two clones each put aside is one job", () => {
  const id = workId("a line of the log");
  expect(isSameJob(parseHead(id, "# A\nCreated: 1"), parseHead(id, "# A\nCreated: 2"), false)).toBe(true);
});
