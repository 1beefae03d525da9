import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { HandoverError } from "#core/platform/errors.ts";
import { tryGit } from "./run.ts";

export type Three<T> = [base: T, ours: T, theirs: T];

export function hasConflict(text: string): boolean {
  return /^<{7} /m.test(text);
}

/** Merges three files into the second. False if that has conflicts. */
export async function mergeLines([base, ours, theirs]: Three<string>): Promise<boolean> {
  const labels = ["-L", "ours", "-L", "base", "-L", "theirs"];
  return (await tryGit(".", ["merge-file", ...labels, "--", ours, base, theirs])) !== undefined;
}

/** Line by line, as git does. */
export async function mergeTexts(texts: Three<string>): Promise<string> {
  const [base, ours, theirs] = texts;
  if (ours === theirs || theirs === base) return ours;
  if (ours === base) return theirs;
  const folder = mkdtempSync(join(tmpdir(), "handover-merge-"));
  try {
    const paths = texts.map((_, index) => join(folder, String(index))) as Three<string>;
    for (const [index, path] of paths.entries()) writeFileSync(path, texts[index] ?? "");
    const isClean = await mergeLines(paths);
    const merged = readFileSync(paths[1], "utf8");
    if (!isClean && !hasConflict(merged)) throw new HandoverError("git merge-file failed.");
    return merged;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** What either side added is there, and what either removed is gone. The same text may stand twice. */
export function mergeList(lists: Three<readonly string[]>): string[] {
  const [base, ours, theirs] = lists.map((items) => {
    const seen = new Map<string, number>();
    return new Map(items.map((item) => [`${seen.set(item, (seen.get(item) ?? 0) + 1).get(item)} ${item}`, item]));
  }) as Three<Map<string, string>>;
  return [...new Map([...theirs, ...ours])].flatMap(([key, item]) =>
    base.has(key) && !(ours.has(key) && theirs.has(key)) ? [] : item,
  );
}
