import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseDocument } from "#core/document/parse.ts";
import { renderDocument } from "#core/document/tree.ts";
import { decodeText } from "#core/text/decode.ts";
import { apply, markdown, OLDER, view } from "./support.ts";

test("the older format opens whole", () => {
  expect(view(OLDER)).toMatchObject({
    generation: 2,
    goal: "no reading is dropped under load",
    verify: "just test ingest",
    dirtyFiles: [{ path: "ingest/pump.ts", note: "high-water mark, untested" }],
    failingTests: ['pump.test.ts "drains in order"'],
    tasks: [
      { subject: "Pause the pump", description: "at 80% depth", status: "in_progress" },
      { subject: "Add a gauge", status: "pending" },
    ],
    learnings: [
      { status: "verified", date: "2026-03-01" },
      { status: "unverified", text: "The broker acknowledges in batches, so a test must flush first" },
      { text: "Sensors in Malmö report in tenths of a degree" },
    ],
    deadEnds: [{ text: "Tried a ring buffer — failed because it overwrites readings" }],
    suppressed: [{ location: "ingest/pump.test.ts:12", text: "skipped, hangs on slow disks" }],
    questions: [{ text: "Is a ten-second delay acceptable?" }],
  });
});

test("a save adds to the older format and changes none of its lines", () => {
  const saved = apply(OLDER, { instructions: [{ text: "Use tabs" }], learnings: [{ text: "New" }] }).split("\n");
  const added = saved.filter((line) => !OLDER.split("\n").includes(line));
  expect(saved.filter((line) => line && !added.includes(line))).toEqual(OLDER.split("\n").filter(Boolean));
  expect(added).toHaveLength(5);
});

describe.each([
  ["CRLF", Buffer.from(OLDER.replaceAll("\n", "\r\n"))],
  ["a byte-order mark", Buffer.from(`\ufeff${OLDER}`)],
  ["UTF-16", Buffer.from(`\ufeff${OLDER}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${OLDER}`, "utf16le").swap16()],
  ["* bullets", Buffer.from(OLDER.replace(/^( *)- /gm, "$1* "))],
  ["other heading case", Buffer.from(OLDER.replace(/^## [A-Z].*/gm, (heading) => `${heading.toUpperCase()}:`))],
  ["underlined headings", Buffer.from(OLDER.replace(/^## ([A-Z].*)/gm, "$1\n-----"))],
  ["entries wrapped without indent", Buffer.from(OLDER.replace("after a reconnect", "after\na reconnect"))],
  ["no final line end", Buffer.from(OLDER.trimEnd())],
])("a document with %s", (_, bytes) => {
  const text = decodeText(bytes, "handover.md");
  const change = { learnings: [{ text: "New" }], nextSteps: ["Go"] };
  test("reads like a clean one", () => expect(view(text)).toEqual(view(OLDER)));
  test("saves like a clean one", () => expect(view(apply(text, change))).toEqual(view(apply(OLDER, change))));
});

test("new lines use the document's own line ends", () => {
  expect(apply(OLDER.replaceAll("\n", "\r\n"), { architecture: "a\nb", fileNotes: { a: "b" } })).not.toMatch(/[^\r]\n/);
});

test.each([
  [
    "conflict markers",
    OLDER.replace("## Dead Ends", "<<<<<<< HEAD\n- a\n=======\n- b\n>>>>>>> other"),
    /line 45: a git conflict marker.*delete the markers/,
  ],
  ["an open fence", `${OLDER}\`\`\`\n`, /line 60: this code fence is never closed/],
  ["a newer format", "# Handover\n<!-- handover format:2 -->\n", /format version 2.*Update Handover/],
])("a document with %s is refused with the way out", (_, text, message) => {
  expect(() => parseDocument(text)).toThrow(message);
});

test("a legacy code page is refused with its line", () => {
  expect(() => decodeText(Buffer.from("a\nMalmö", "latin1"), "handover.md")).toThrow(/line 2: the text is not UTF-8/);
});

test("parse then render changes nothing", () => {
  const lines = fc.array(fc.oneof(markdown, fc.constantFrom(...OLDER.split("\n")), fc.string({ unit: "binary" })));
  fc.assert(
    fc.property(lines, fc.constantFrom("\n", "\r\n", "\r"), (rows, eol) => {
      const text = `${rows.filter((row) => !/```|~~~/.test(row)).join(eol)}${eol}\`\`\`${eol}## x${eol}\`\`\``;
      expect(renderDocument(parseDocument(text))).toBe(text);
    }),
  );
});
