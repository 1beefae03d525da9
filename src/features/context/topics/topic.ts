export interface Topic {
  name: string;
  tokens: number;
  /** Chooses its colour and its glyph. */
  slot: number;
}

/** The slot of what was there before the work began. */
export const BASE_SLOT = 0;
export const TOPIC_SLOTS = [1, 2, 3, 4, 5, 6] as const;

/** Shares `cells` among sizes by largest remainder, so that they always add up. */
export function apportion(sizes: readonly number[], cells: number): number[] {
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const exact = sizes.map((size) => (total > 0 ? (size / total) * cells : cells / sizes.length));
  const shares = exact.map(Math.floor);
  const spare = cells - shares.reduce((sum, share) => sum + share, 0);
  const lucky = exact
    .map((value, index) => ({ index, remainder: value % 1 }))
    .sort((a, b) => b.remainder - a.remainder)
    .slice(0, spare);
  return shares.map((share, index) => share + (lucky.some((entry) => entry.index === index) ? 1 : 0));
}
