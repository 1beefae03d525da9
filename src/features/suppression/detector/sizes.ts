/**
 * Hiding a failure takes a few lines. In a change that adds more rows than these, a finding mostly comes with the work,
 * for an honest reason. docs/suppressions.md says which findings each applies to.
 */
export const SIZES = {
  /** Of product code, which a skip on a condition then follows. */
  subject: 6,
  /** What is gone has moved into them. */
  moved: 12,
  /** Up to here, a change has one purpose. */
  small: 25,
  gated: 60,
  feature: 80,
  large: 250,
} as const;
