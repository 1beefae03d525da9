/** Puts any text on one line of Markdown, where it stays text, and reads it back. */

const CODE_SPAN = "(?<!`)(`{1,8})(?!`)[^\\n]{1,500}?(?<!`)\\1(?!`)";
const TO_ESCAPE = new RegExp(`${CODE_SPAN}|\\\\(?=[\\\\\`<\\n])|<(?=[A-Za-z/!?])|\\n`, "g");
const TO_UNESCAPE = new RegExp(`\\\\[\\\\\`<]|${CODE_SPAN}|<br ?/?>`, "g");
/** What would start a heading, a list, a quote, a fence or a checkbox at the start of an item. */
const BLOCK_START = /^\\*(?:#{1,6}(?: |$)|[-+*•](?: |$)|[-*_]{2,}(?: |$)|>|~{3}|\[)/;

export function normalise(text: string): string {
  return text.replace(/\r\n?|[\u2028\u2029]/g, "\n").trim();
}

export function toInline(source: string): string {
  const text = normalise(source);
  const light = guardStart(text.replace(TO_ESCAPE, (match) => (match.startsWith("`") ? match : escapeMark(match))));
  // Code spans are left readable unless that would be ambiguous, or would pass for a comment of ours.
  const safe = !text.includes("<!--") && !text.startsWith("```") && fromInline(light) === text;
  return safe ? light : guardStart(text.replace(/[\\`<\n]/g, escapeMark));
}

export function fromInline(inline: string): string {
  const text = inline.startsWith("\\") && BLOCK_START.test(inline) ? inline.slice(1) : inline;
  return text.replace(TO_UNESCAPE, (match) => {
    if (match.startsWith("`")) return match;
    return match.startsWith("<") ? "\n" : match.slice(1);
  });
}

function escapeMark(mark: string): string {
  return mark === "\n" ? "<br>" : `\\${mark}`;
}

function guardStart(inline: string): string {
  return BLOCK_START.test(inline) ? `\\${inline}` : inline;
}

function longestBacktickRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((max, run) => Math.max(max, run.length), 0);
}

/** A code block that nothing in the text can close. */
export function toFence(text: string): string {
  const fence = "`".repeat(Math.max(3, longestBacktickRun(text) + 1));
  return `${fence}\n${text}\n${fence}`;
}

/** A path or a command as a code span. */
export function toCode(text: string): string {
  const ticks = "`".repeat(longestBacktickRun(text) + 1);
  const pad = text.includes("`") ? " " : "";
  return ticks + pad + text.replace(/[\r\n]+/g, " ") + pad + ticks;
}

/** Splits a leading code span from what follows it. */
export function leadingCode(text: string): { code: string; rest: string } | undefined {
  const span = new RegExp(`^${CODE_SPAN}`).exec(text);
  if (!span) return undefined;
  const ticks = span[1]?.length ?? 1;
  return { code: span[0].slice(ticks, -ticks).trim(), rest: text.slice(span[0].length) };
}
