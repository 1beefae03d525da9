import { MAX_DOCUMENT_BYTES } from "#core/document/file.ts";
import { mergeThreeWay } from "#core/document/three-way/merge.ts";
import { readText } from "#core/files/read.ts";
import { writeAtomic } from "#core/files/write.ts";
import { hasConflict, mergeLines, type Three } from "#core/git/merge-text.ts";
import { HandoverError, messageOf } from "#core/platform/errors.ts";

/** What git runs to merge the document. The result replaces our file. False if it holds a conflict. */
export async function mergeFiles(paths: Three<string>): Promise<boolean> {
  try {
    const texts = paths.map((path) => readText(path, MAX_DOCUMENT_BYTES) ?? "") as Three<string>;
    const merged = await mergeThreeWay(texts);
    writeAtomic(paths[1], merged);
    return !hasConflict(merged);
  } catch (error) {
    if (await mergeLines(paths)) return true;
    throw new HandoverError(`The document was merged line by line, and has conflicts. ${messageOf(error)}`);
  }
}
