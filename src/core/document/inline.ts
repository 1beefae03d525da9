/** Puts any text on one line of Markdown, where it stays text, and reads it back. */

import { anyOf } from "#core/text/patterns.ts";

const CODE_SPAN = "(?<!`)(`{1,8})(?!`)[^\\n]{1,500}?(?<!`)\\1(?!`)";
/** A code span that no formatter respells. */
const PLAIN_SPAN = "(?<![`\\\\])`[^\\s`]+(?: [^\\s`]+){0,60}`(?!`)";
/** What Markdown would take for markup, and the white space that a formatter would fold. */
const MARKS = anyOf([
  /\\(?=[!-/:-@[-`{-~\s]|$)/,
  /[`*\n\t]|(?<= ) /,
  /(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])/,
  /<(?=[\w/!?])|&(?=#?\w{1,32};)/,
  /~(?=[^~]{0,500}~)|~(?<=~[^~]{0,500}~)/,
  /\[(?=[[^]|.{0,500}\][(:[])|(?<=\[)\[/,
]).source;
const MARKS_OUTSIDE_CODE = new RegExp(`${PLAIN_SPAN}|${MARKS}`, "g");
const ALL_MARKS = new RegExp(MARKS, "g");
/** Other backslashes stay, as in `\.ts$`: a person who types one means it. */
const TO_UNESCAPE = new RegExp(`\\\\[\\\\\`<*_[\\]~&]|${CODE_SPAN}|<br ?/?>|&#(?:9|32|x9|x20);`, "g");
/** What would start a heading, a list, a quote, a rule or a checkbox at the start of an item. */
const BLOCK_START = /^(?:#{1,6}(?: |$)|[-+•](?: |$)|-{2,}(?: |$)|>|\[)/;

export function normalise(text: string): string {
  return text.replace(/\r\n?|[\u2028\u2029]/g, "\n").trim();
}

export function toInline(source: string): string {
  const text = normalise(source);
  const light = guardStart(text.replace(MARKS_OUTSIDE_CODE, (match) => (match.length > 1 ? match : escapeMark(match))));
  // Code spans are left readable unless that would be ambiguous, or would pass for a comment of ours.
  const safe = !text.includes("<!--") && !light.includes("\\`") && fromInline(light) === text;
  return safe ? light : guardStart(text.replace(ALL_MARKS, escapeMark));
}

export function fromInline(inline: string): string {
  const text = inline.replace(/^\\(?=[-+•#>])|(?<=^\d{1,9})\\(?=[.)](?: |$))/, "");
  return text.replace(TO_UNESCAPE, (match) => {
    if (match.startsWith("`")) return match;
    if (match.startsWith("&")) return match.endsWith("9;") ? "\t" : " ";
    return match.startsWith("<") ? "\n" : match.slice(1);
  });
}

function escapeMark(mark: string): string {
  if (mark === "\n") return "<br>";
  return mark.trim() ? `\\${mark}` : `&#${mark.charCodeAt(0)};`;
}

function guardStart(inline: string): string {
  return BLOCK_START.test(inline) ? `\\${inline}` : inline.replace(/^(\d{1,9})(?=[.)](?: |$))/, "$1\\");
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
  const pad = /^`|`$/.test(text) ? " " : "";
  return ticks + pad + text.replace(/[\r\n]+/g, " ") + pad + ticks;
}

/** Splits a leading code span from what follows it. */
export function leadingCode(text: string): { code: string; rest: string } | undefined {
  const span = new RegExp(`^${CODE_SPAN}`).exec(text);
  if (!span) return undefined;
  const ticks = span[1]?.length ?? 1;
  return { code: span[0].slice(ticks, -ticks).trim(), rest: text.slice(span[0].length) };
}
