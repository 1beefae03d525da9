import fc from "fast-check";
import { expect, test } from "vitest";
import { anchorTo, findLines, readAnchor, writeAnchor } from "#features/knowledge/anchor.ts";
import { Fingerprint } from "#features/knowledge/fingerprint.ts";

const file = (...rows) => Buffer.from(`${rows.join("\n")}\n`);
const find = (before, range, after) =>
  findLines(new Fingerprint(after), readAnchor(writeAnchor(anchorTo(before, range))), range);

test("the stored form of an anchor never changes", () => {
  expect(
    writeAnchor(anchorTo(file("let a;", "  return cache.get(key);", "}"), { line: 2, end: 2 })),
  ).toMatchInlineSnapshot(`"n6bqs2.1.j6tq.ok2w.1.return"`);
});

test("lines are found again under any new lines, indentation and line ends", () => {
  const rows = fc.uniqueArray(fc.stringMatching(/^[a-z]{1,8}$/), { minLength: 4, maxLength: 30 });
  fc.assert(
    fc.property(rows, fc.array(fc.constantFrom("", "NEW", "}")), (rows, inserted) => {
      const after = file(...inserted, ...rows.map((row) => `\t ${row}\r`));
      expect(find(file(...rows), { line: 2, end: 3 }, after)).toEqual({
        line: 2 + inserted.length,
        end: 3 + inserted.length,
      });
    }),
  );
});

test("a changed line is not mistaken for a copy of it, and a shifted one is told from its copy", () => {
  const before = file("a()", "return;", "b()", "return;", "c()");
  expect(find(before, { line: 2, end: 2 }, file("a()", "return 1;", "b()", "return;", "c()"))).toBeUndefined();
  expect(find(before, { line: 4, end: 4 }, file("x", "y", "a()", "return;", "b()", "return;", "c()"))).toEqual({
    line: 6,
    end: 6,
  });
});
