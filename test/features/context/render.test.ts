import fc from "fast-check";
import stringWidth from "string-width";
import { expect, test } from "vitest";
import { printable } from "#core/text/text.ts";
import { readPayload } from "#features/context/line/payload.ts";
import { BAR_CELLS, barOf, renderLine } from "#features/context/line/render.ts";
import { COLORS } from "#features/context/line/theme.ts";

const TOPICS = [
  { name: "auth cache", tokens: 100, slot: 1 },
  { name: "migrations", tokens: 64, slot: 2 },
];
const draw = (payload, screen = {}, topics = TOPICS) =>
  renderLine({ model: "Opus 5.5", percentage: 82, tokens: 164_000, ...payload }, topics, {
    color: false,
    ascii: false,
    columns: 200,
    widthOf: stringWidth,
    ...screen,
  });

test("the line has the model, the percentage, the tokens, the bar, the legend and the hint", () => {
  expect(printable(draw({}, { color: true }))).toBe(
    "Opus 5.5 │ 82.0% used (164k) ▒▒▒▒▒▒▒▒▒▒▒▒▒▒▒▒░░░░ ● auth cache ● migrations ● free │ /handover",
  );
});

test("without colour each topic has a glyph of its own, in ASCII too", () => {
  expect(draw({})).toContain("██████████▚▚▚▚▚▚░░░░ █ auth cache ▚ migrations ░ free");
  expect(draw({}, { ascii: true })).toBe(
    "Opus 5.5 | 82.0% used (164k) ##########======.... # auth cache = migrations . free | /handover",
  );
});

test.each([
  [59.9, "calm", false],
  [60, "warning", false],
  [79.9, "warning", false],
  [80, "danger", true],
])("at %d%% the colour is %s", (percentage, color, hasHint) => {
  const line = draw({ percentage }, { color: true });
  expect(line).toContain(`${COLORS[color]}m${percentage.toFixed(1)}% used`);
  expect(line.includes("/handover")).toBe(hasHint);
});

test("the legend gives way first, and the newest topic stays longest", () => {
  expect(draw({}, { columns: 76 })).toMatch(/^Opus.*░ ▚ migrations │/);
  expect(draw({}, { columns: 40 })).toBe("82.0% used (164k) █████▚▚▚░░ │ /handover");
});

test("the percentage is the client's, and the tokens are those of the last request", () => {
  const current_usage = { input_tokens: 10, output_tokens: 5, cache_read_input_tokens: 164_000 };
  const context_window = { total_input_tokens: 9e6, context_window_size: 1e6, current_usage, used_percentage: 41 };
  expect(draw(readPayload({ context_window }))).toContain("41.0% used (164k)");
  expect(draw(readPayload({ context_window: { current_usage: null, used_percentage: null } }))).toContain(
    "no usage yet",
  );
});

test.each([
  [219_000, 100, /│ 219k used █ auth cache ▚ migrations$/],
  [219_000, 109.5, /│ 219k used █/],
  [219_000, null, /│ 219k used █/],
  [219_000, 22, /│ 22\.0% used \(219k\)/],
  [190_000, 114, /│ 100\.0% used \(190k\)/],
])("%d tokens at %s percent of a 200k window show nothing impossible", (input_tokens, used_percentage, line) => {
  const context_window = { context_window_size: 200_000, current_usage: { input_tokens }, used_percentage };
  expect(draw(readPayload({ context_window }))).toMatch(line);
});

test("a usage limit is named once it is nearly spent, and not after it has reset", () => {
  const withLimit = (five_hour) => draw({ ...readPayload({ rate_limits: { five_hour } }), percentage: 10 });
  expect(withLimit({ used_percentage: 93.4 })).toMatch(/5h limit 93% │ \/handover$/);
  expect(withLimit({ used_percentage: 50 })).not.toContain("limit");
  expect(withLimit({ used_percentage: 99, resets_at: 1 })).not.toContain("limit");
});

const name = fc.oneof(
  fc.string({ unit: "grapheme" }),
  fc.string({ unit: "binary" }),
  fc.constantFrom("認証キャッシュ", "👨‍👩‍👧 family", "\x1b[2Jwipe", "\x1b]0;title\x07", "a\nb\rc", "\u202eevil"),
);
const topics = fc.array(fc.record({ name, tokens: fc.nat(500_000), slot: fc.nat(6) }), { maxLength: 7 });
const percentage = fc.double({ min: -5, max: 130, noNaN: true });
const look = fc.record({ color: fc.boolean(), ascii: fc.boolean() });

test("at any width and with any names, the line fits and holds no control but our colours", () => {
  fc.assert(
    fc.property(
      topics,
      name,
      percentage,
      look,
      fc.integer({ min: 1, max: 200 }),
      (topics, model, percentage, look, columns) => {
        const text = draw({ model, percentage }, { ...look, columns }, topics)
          .replaceAll("\x1b[3", "\0")
          .replace(/\0(?:8;5;\d+|9)m/g, "");
        expect(text).not.toMatch(look.ascii ? /[^ -~]|^$/ : /[\p{Cc}\u202e]|^$/u);
        expect(stringWidth(text)).toBeLessThanOrEqual(columns);
      },
    ),
    { numRuns: 1000 },
  );
});

test("the bar's cells always add up, and the free ones follow the percentage", () => {
  fc.assert(
    fc.property(topics, percentage, look, (topics, percentage, look) => {
      const bar = barOf(topics, percentage, BAR_CELLS, look);
      const free = BAR_CELLS * (1 - Math.min(100, Math.max(0, percentage)) / 100);
      expect(bar.map(({ text }) => text).join("")).toHaveLength(BAR_CELLS);
      expect(Math.abs(bar.at(-1).text.length - free)).toBeLessThanOrEqual(1);
    }),
  );
});
