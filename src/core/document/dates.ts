const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const BRACKETED = /^\\?\[([^\]\\]{6,40})\\?\](?!\()\s*/;
const NUMERIC = /^\d{1,4}[./-]\d{1,2}[./-]\d{1,4}(?=$|[ T]\d)/;

/** A date with a month's name comes back as ISO. One in digits stays as it is, since 01/02 can be either. */
export function readDate(text: string): string | undefined {
  const numeric = NUMERIC.exec(text)?.[0];
  if (numeric) return numeric;
  const words = text.toLowerCase().match(/[a-z]{3,}/g) ?? [];
  const month = MONTHS.findIndex((name) => words.at(-1)?.startsWith(name)) + 1;
  const [year, day] = [/\b\d{4}\b/.exec(text)?.[0], /\b\d{1,2}(?!\d)/.exec(text)?.[0]];
  return month && year && day ? `${year}-${String(month).padStart(2, "0")}-${day.padStart(2, "0")}` : undefined;
}

export function splitDate(text: string): { date?: string; text: string } {
  const [whole = "", inner] = BRACKETED.exec(text) ?? [];
  const date = inner && readDate(inner);
  return date ? { date, text: text.slice(whole.length) } : { text };
}
