import { fold, present, shorten } from "./text.ts";

export interface Item {
  text: string;
  /** Shown whole, before and after the text. */
  lead?: string;
  tail?: string;
  /** Stands in for a text that is useless when cut, such as a path. */
  short?: string;
  /** Shortens the text to about this length, where a cut at its end would lose the point. */
  fit?: (max: number) => string;
}

export interface Part {
  title: string;
  items: readonly Item[];
  /** An item is cut to this length before any item is dropped. */
  floor: number;
  /** This many items stay until every text is down to its first few words. */
  keep: number;
  /** Which items go first. By default those at the start, which are the oldest. `second` spares the very first. */
  drop?: "last" | "second";
}

/** For a part that keeps every item. */
export const ALL = Number.POSITIVE_INFINITY;

export interface Page {
  head: string;
  /** Most important first. */
  parts: readonly Part[];
  /** Says where the rest is. Shown only when something was cut. */
  more: string;
  foot?: string;
}

/** Enough to recognise a message or a task. */
export const FEW_WORDS = 44;

/** Finer steps would add a few characters to an item, and take a noticeable time to find. */
const SCALE_STEP = 4;

interface Pressure {
  /** The length of an item, as a percentage of its part's floor. */
  scale: number;
  dropped: readonly number[];
}

/**
 * Lays a page out in at most `budget` characters. It gives way in four steps: items shrink to their
 * floors; the least important are dropped down to `keep`; items shrink to a few words; the rest go.
 */
export function fitPage(source: Page, budget: number): string {
  const parts = source.parts
    .filter((part) => part.items.length > 0)
    .map((part) => ({ ...part, items: part.items.map((item) => ({ ...item, text: fold(item.text) })) }));
  const page = { ...source, parts };
  const total = parts.reduce((sum, part) => sum + part.items.length, 0);
  const longest = parts.flatMap((part) => part.items).reduce((max, item) => Math.max(max, item.text.length), 0);
  const keeping = (amount: number) => dropFromLast(parts, amount, (part) => part.keep);
  const steps: [range: number, pressure: (ease: number) => Pressure][] = [
    [Math.min(longest * 3, budget * 2), (ease) => ({ scale: 100 + ease, dropped: [] })],
    [total, (ease) => ({ scale: 100, dropped: keeping(total - ease) })],
    [100, (ease) => ({ scale: ease, dropped: keeping(total) })],
    [total, (ease) => ({ scale: 0, dropped: dropFromLast(parts, total - ease, () => 0, keeping(total)) })],
  ];
  for (const [range, pressure] of steps) {
    const ease = largest(
      range,
      (candidate) => fits(page, pressure(candidate), budget),
      pressure(0).scale === pressure(1).scale ? 1 : SCALE_STEP,
    );
    if (ease !== undefined) return render(page, pressure(ease));
  }
  return shorten(`${page.head}\n${page.more}`, budget);
}

/** Counting the items first spares shortening thousands that could never fit. */
function fits(page: Page, pressure: Pressure, budget: number): boolean {
  const least = page.parts.reduce((sum, part, index) => {
    const kept = keptOf(part, pressure.dropped[index] ?? 0);
    return kept.reduce((size, { text, short }) => size + (text.length > 200 && !short ? FEW_WORDS : 4), sum);
  }, 0);
  return least <= budget && render(page, pressure).length <= budget;
}

/** The budget in which a page still has all the items that its parts want to keep. */
export function leastBudget(page: Page): number {
  return render(page, { scale: 0, dropped: dropFromLast(page.parts, ALL, (part) => part.keep) }).length;
}

/** The largest whole number up to `max` that passes, by bisection, to within `precision`. */
function largest(max: number, passes: (candidate: number) => boolean, precision: number): number | undefined {
  if (!passes(0)) return undefined;
  if (passes(max)) return max;
  let [low, high] = [0, max];
  while (high - low > precision) {
    const middle = Math.floor((low + high) / 2);
    if (passes(middle)) low = middle;
    else high = middle;
  }
  return low;
}

function dropFromLast(
  parts: readonly Part[],
  amount: number,
  keep: (part: Part) => number,
  already: number[] = [],
): number[] {
  const dropped = parts.map((_, index) => already[index] ?? 0);
  let left = amount;
  for (const [index, part] of [...parts.entries()].reverse()) {
    const before = dropped[index] ?? 0;
    const taken = Math.min(left, Math.max(0, part.items.length - keep(part) - before));
    dropped[index] = before + taken;
    left -= taken;
  }
  return dropped;
}

function keptOf({ items, drop }: Part, gone: number): Item[] {
  const left = items.length - gone;
  return items.toSpliced(drop === "last" ? left : drop === "second" && left > 1 ? 1 : 0, gone);
}

function render(page: Page, { scale, dropped }: Pressure): string {
  let shortened = 0;
  const leftOut: string[] = [];
  const blocks = page.parts.map((part, index) => {
    const gone = dropped[index] ?? 0;
    const max = Math.max(FEW_WORDS, Math.floor((part.floor * scale) / 100));
    const kept = keptOf(part, gone);
    if (gone > 0) leftOut.push(`${gone} of ${part.items.length} under "${part.title}"`);
    const rows = kept.map(({ text, lead = "- ", tail = "", short, fit }) => {
      const shown = short === undefined ? (fit?.(max) ?? shorten(text, max)) : scale < 50 ? short : text;
      if (shown !== text) shortened++;
      return lead + shown + tail;
    });
    return rows.length > 0 && [`## ${part.title}`, ...rows].join("\n");
  });
  const cuts = present(
    shortened > 0 && `${shortened} shortened`,
    leftOut.length > 0 && `left out ${leftOut.join(", ")}`,
  );
  const note = cuts.length > 0 && `Cut to fit: ${cuts.join("; ")}. ${page.more}`.trimEnd();
  return present(page.head, ...blocks, note, page.foot).join("\n\n");
}
