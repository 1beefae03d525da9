// Which files a job's paths cover. Web frameworks name folders `(shop)` and `[id]`, which a glob would take for patterns.

import picomatch from "picomatch";
import { isWithin } from "#core/platform/paths.ts";

/** Parentheses are a pattern only in `@(a)` and its like, or around a choice. */
const PLAIN_PARENTHESES = /(?<![@!?*+\\])\(([^()|]*)\)/g;
/** A whole name in brackets, unless it is made of ranges such as `[a-m]`. */
const BRACKETED_NAME = /(?<=^|\/)\[(?![!^]?(?:\w-\w)+\])[^/*?]+\](?=\/|$)/g;

const escapeBrackets = (text: string): string => text.replace(/(?<!\\)[[\]]/g, "\\$&");

/** Other brackets can be meant either way, as in `*.[jt]s` and `[slug].*`, so both readings count. */
export function coversPath(jobPath: string, path: string): boolean {
  const given = jobPath.replace(/^\.\/|\/$/g, "") || "**";
  const glob = given.replace(PLAIN_PARENTHESES, "\\($1\\)").replace(BRACKETED_NAME, escapeBrackets);
  return isWithin(given, path) || picomatch.isMatch(path, [glob, escapeBrackets(glob)], { dot: true });
}
