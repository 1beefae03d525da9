/** Turns each run of white space into one space. */
export function fold(text: string): string {
  return text.replace(/\s{2,}|[^\S ]/g, " ").trim();
}

/** Cuts to at most `max` UTF-16 units, the ellipsis included, and never inside a surrogate pair. */
export function shorten(text: string, max: number): string {
  if (text.length <= max) return text;
  if (max < 1) return "";
  return `${text.slice(0, max - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

export function oneLine(text: string, max: number): string {
  return shorten(fold(text), max);
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to remove
const ESCAPE_SEQUENCE = /\x1b(?:\[[0-?]{0,64}[ -/]{0,8}[@-~]|\][^\x07\x1b\n]{0,512}(?:\x07|\x1b\\))/g;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to remove
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

/** Removes what a terminal would obey instead of show. Tabs and line feeds stay. */
export function printable(text: string): string {
  return text.replace(ESCAPE_SEQUENCE, "").replace(CONTROL, "");
}

/** Equal for two texts that differ only in case, spacing, Unicode form or a closing full stop. */
export function sameTextKey(text: string): string {
  return fold(text).normalize("NFC").toLowerCase().replace(/\.$/, "");
}

export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount} ${amount === 1 ? noun : plural}`;
}

/** "a, b and 3 more" */
export function listSome(items: readonly string[], max: number): string {
  const shown = items.slice(0, max).join(", ");
  return items.length > max ? `${shown} and ${items.length - max} more` : shown;
}

type Absent = false | null | undefined | 0 | "";

/** The values that are there, for building output from conditional parts. */
export function present<T>(...values: readonly (T | Absent)[]): T[] {
  return values.filter((value): value is T => Boolean(value));
}

export function lines(...parts: readonly (string | Absent)[]): string {
  return present(...parts).join("\n");
}
