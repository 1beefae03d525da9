import fc from "fast-check";
import { expect, test } from "vitest";
import { keptRows } from "#core/source/hunks.ts";
import { Source } from "#core/source/source.ts";

const sides = (before, after) => ({
  path: "a.py",
  before: Source.of("a.py", before.join("\n")),
  after: Source.of("a.py", after.join("\n")),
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
