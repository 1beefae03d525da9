/** The first Claude Code that loads a mod. */
export const FIRST_WITH_MODS = "2.1.287";

export function isAtLeast(version: string, wanted: string): boolean {
  const [ours, theirs] = [version, wanted].map((each) => each.split(".").map((part) => Number.parseInt(part, 10) || 0));
  return (theirs?.map((part, index) => (ours?.[index] ?? 0) - part).find(Boolean) ?? 0) >= 0;
}
