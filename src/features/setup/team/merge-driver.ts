import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MAX_DOCUMENT_BYTES } from "#core/document/file.ts";
import { readText } from "#core/files/read.ts";
import { writeAtomic } from "#core/files/write.ts";
import { tryGit } from "#core/git/run.ts";
import { HandoverError, messageOf } from "#core/platform/errors.ts";
import { mergeThreeWay, type Three } from "./three-way/merge.ts";

/** What git runs to merge the document. The result replaces our file. False if it holds a conflict. */
export async function mergeFiles(paths: Three<string>): Promise<boolean> {
  try {
    const texts = paths.map((path) => readText(path, MAX_DOCUMENT_BYTES) ?? "") as Three<string>;
    const merged = await mergeThreeWay(texts, mergeTexts);
    writeAtomic(paths[1], merged);
    return !/^<{7} /m.test(merged);
  } catch (error) {
    if (await mergeLines(paths)) return true;
    throw new HandoverError(`The document was merged line by line, and has conflicts. ${messageOf(error)}`);
  }
}

async function mergeLines([base, ours, theirs]: Three<string>): Promise<boolean> {
  return (
    (await tryGit(".", ["merge-file", "-L", "ours", "-L", "base", "-L", "theirs", "--", ours, base, theirs])) !==
    undefined
  );
}

async function mergeTexts(texts: Three<string>): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "handover-merge-"));
  try {
    const paths = texts.map((_, index) => join(folder, String(index))) as Three<string>;
    for (const [index, path] of paths.entries()) writeFileSync(path, texts[index] ?? "");
    const isClean = await mergeLines(paths);
    const merged = readFileSync(paths[1], "utf8");
    if (!isClean && !/^<{7} /m.test(merged)) throw new HandoverError("git merge-file failed.");
    return merged;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
