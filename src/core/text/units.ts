import { count } from "./text.ts";

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const KB = 1024;
export const MB = 1024 * KB;

/** A holder refreshes its lock while it lives. One that was killed is waited out. */
export const LOCK_STALE_AFTER = 8 * SECOND;

export function formatTokens(tokens: number): string {
  if (tokens >= 999_500) return `${Number((tokens / 1e6).toFixed(2))}M`;
  return tokens >= 1000 ? `${Math.round(tokens / 1000)}k` : String(Math.round(tokens));
}

export function ago(time: string | undefined, now = Date.now()): string {
  const elapsed = now - Date.parse(time ?? "");
  if (Number.isNaN(elapsed)) return "at an unknown time";
  if (elapsed < MINUTE) return "just now";
  if (elapsed < HOUR) return `${count(Math.floor(elapsed / MINUTE), "minute")} ago`;
  if (elapsed < 2 * DAY) return `${count(Math.floor(elapsed / HOUR), "hour")} ago`;
  return `${Math.floor(elapsed / DAY)} days ago`;
}

export function formatBytes(bytes: number): string {
  return bytes < MB ? `${Math.ceil(bytes / KB)} kB` : `${Number((bytes / MB).toFixed(1))} MB`;
}

/** The day on the user's own calendar, as YYYY-MM-DD. */
export function localDate(time: Date): string {
  return localTime(time).slice(0, 10);
}

/** The same with the time, to the minute. */
export function localTime(time: Date): string {
  return new Date(time.getTime() - time.getTimezoneOffset() * MINUTE).toISOString().slice(0, 16).replace("T", " ");
}

/** Orders two ISO times, the earlier first. `localeCompare` would load the collation tables, which takes 10 ms. */
export function compareTimes(a = "", b = ""): number {
  return a === b ? 0 : a < b ? -1 : 1;
}
