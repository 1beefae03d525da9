import fc from "fast-check";
import { expect, test } from "vitest";
import { hunksOf, keptRows } from "#core/source/hunks.ts";
import { Source } from "#core/source/source.ts";

const sides = (before, after) => ({
  path: "a.py",
  before: Source.of("a.py", before.join("\n")),
  after: Source.of("a.py", after.join("\n")),
});

test("a block that is added or removed starts after a blank row, though the next one starts alike", () => {
  const [first, second] = [
    ["@slow", "def a(): pass", ""],
    ["@slow", "def b(): pass"],
  ];
  const [short, long] = [
    ["import x", "", ...second],
    ["import x", "", ...first, ...second],
  ];
  expect(hunksOf(sides(short, long))).toEqual([{ removed: [], added: [2, 3], at: 2 }]);
  expect(hunksOf(sides(long, short))).toEqual([{ removed: [2, 3], added: [], at: 2 }]);
});

test("every row that is in no hunk stood before as it stands now", () => {
  const rows = fc.array(fc.constantFrom("a()", "b()", "c()", ""), { maxLength: 16, size: "max" });
  fc.assert(
    fc.property(rows, rows, (before, after) => {
      const kept = [...keptRows(sides(before, after))];
      expect(kept.map(([, old]) => before[old])).toEqual(kept.map(([row]) => after[row]));
    }),
  );
});
