import fc from "fast-check";
import { expect, test } from "vitest";
import { fitPage } from "#core/text/budget.ts";

const part = (title, amount, keep = 0) => ({
  title,
  keep,
  floor: 60,
  items: Array.from({ length: amount }, (_, n) => ({ text: `${title}${n} ${"x".repeat(300)}` })),
});
const page = (...parts) => ({ head: "# Head", parts, more: "More elsewhere." });

test("a page that fits is whole", () => {
  expect(fitPage(page(part("a", 3)), 5000)).not.toMatch(/…|Cut to fit/);
});

test("items are shortened before any is dropped, and the page says so", () => {
  const text = fitPage(page(part("a", 5), part("b", 5)), 900);
  expect(text.match(/^- /gm)).toHaveLength(10);
  expect(text).toContain("Cut to fit: 10 shortened. More elsewhere.");
});

test("the oldest items of the least important part go first", () => {
  const text = fitPage(page(part("a", 5), part("b", 5)), 600);
  expect(text.match(/^- \w+/gm)).toEqual(["- a0", "- a1", "- a2", "- a3", "- a4", "- b2", "- b3", "- b4"]);
  expect(text).toContain('left out 2 of 5 under "b"');
});

test("a page never exceeds its budget", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(20), fc.nat(20)), { maxLength: 5 }), fc.nat(4000), (shapes, budget) => {
      expect(
        fitPage(page(...shapes.map(([amount, keep]) => part("p", amount, keep))), budget).length,
      ).toBeLessThanOrEqual(budget);
    }),
  );
});
