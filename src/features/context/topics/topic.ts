export interface Topic {
  name: string;
  tokens: number;
  /** Chooses its colour and its glyph. */
  slot: number;
}

/** The slot of what was there before the work began. */
export const BASE_SLOT = 0;
export const TOPIC_SLOTS = [1, 2, 3, 4, 5, 6] as const;

/** Shares `cells` among topics by largest remainder, so that they always add up. */
export function apportion(topics: readonly Topic[], cells: number): number[] {
  const total = topics.reduce((sum, { tokens }) => sum + tokens, 0);
  const exact = topics.map(({ tokens }) => (total > 0 ? (tokens / total) * cells : cells / topics.length));
  const shares = exact.map(Math.floor);
  const spare = cells - shares.reduce((sum, share) => sum + share, 0);
  const byRemainder = [...exact.entries()].sort(([, a], [, b]) => (b % 1) - (a % 1));
  const lucky = new Set(byRemainder.slice(0, spare).map(([index]) => index));
  return shares.map((share, index) => share + (lucky.has(index) ? 1 : 0));
}
