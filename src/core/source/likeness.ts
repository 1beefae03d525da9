import { groupBy } from "#core/text/lists.ts";

export function wordsOf(text: string): Set<string> {
  return new Set(text.match(/[\p{L}\p{N}_]+/gu));
}

/** The share of `part`'s words that `whole` has too. */
export function shareIn(part: string, whole: ReadonlySet<string>): number {
  const words = [...wordsOf(part)];
  return words.length === 0 ? 1 : words.filter((word) => whole.has(word)).length / words.length;
}

/** Takes from `pool` one item for each of `items` with the same key, and returns those left without one. */
export function withoutPartner<T>(items: readonly T[], pool: Set<T>, keyOf: (item: T) => string): T[] {
  const waiting = groupBy(pool, keyOf);
  return items.filter((item) => {
    const partner = waiting.get(keyOf(item))?.pop();
    return partner === undefined || !pool.delete(partner);
  });
}
