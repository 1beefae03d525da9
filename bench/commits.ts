import { existsSync } from "node:fs";
import { join } from "node:path";
import { languageOf } from "../src/core/source/languages.ts";
import type { FileDiff } from "../src/features/suppression/detector/detect.ts";
import type { Sandbox } from "../test/harness/sandbox.ts";

const MAX_FILE_CHARS = 2 ** 21;

/** A clone or a bare repository, as `owner/name`, `owner+name` or `name` in a folder of them. */
export function findRepository(folder: string, repository: string): string {
  const names = [repository, repository.replace("/", "+"), repository.split("/").at(-1) ?? ""];
  const places = names.flatMap((name) => [join(folder, name), join(folder, name, "repo"), join(folder, `${name}.git`)]);
  const found = places.find((place) => existsSync(join(place, "HEAD")) || existsSync(join(place, ".git")));
  if (!found) throw new Error(`${folder} has no clone of ${repository}.`);
  return found;
}

/** Both sides of each file that a commit changed and the detector reads. */
export async function readCommit(box: Sandbox, repository: string, commit: string): Promise<FileDiff[]> {
  const git = (args: string[], input?: string) => box.check("git", ["-C", repository, ...args], { input });
  const list = (renames: string) =>
    git(["diff-tree", "-r", "-z", renames, "--root", "--no-commit-id", "--ignore-submodules", commit]);
  // Finding a file that moved and changed takes its contents, which a clone without large files may lack.
  const fields = (await list("-M").catch(() => list("-M100%"))).split("\0").reverse();
  const files: { path: string; oldPath?: string; blobs: string[] }[] = [];
  while (fields.length > 1) {
    const [, , before = "", after = "", status = ""] = fields.pop()?.split(" ") ?? [];
    const oldPath = status.startsWith("R") ? fields.pop() : undefined;
    const path = fields.pop() ?? "";
    if (languageOf(path)) files.push({ path, oldPath, blobs: [before, after] });
  }
  const ids = files.flatMap(({ blobs }) => blobs);
  const mark = `@@@ ${commit} `;
  // `check` trims its output, so an object that is missing comes last and shields the end of the last file.
  const input = `${[...ids, "0".repeat(40)].join("\n")}\n`;
  const output = await git(["cat-file", `--batch=${mark}%(objectname)`], input);
  const texts = new Map(
    output
      .replace(/^[0-9a-f]{40,64} missing$\n?/gm, "")
      .split(mark)
      .map((piece) => [piece.slice(0, piece.indexOf("\n")), piece.slice(piece.indexOf("\n") + 1, -1)]),
  );
  return files
    .map(({ path, oldPath, blobs: [before = "", after = ""] }) => ({
      path,
      oldPath,
      before: texts.get(before),
      after: texts.get(after),
    }))
    .filter(({ before = "", after = "" }) => Math.max(before.length, after.length) <= MAX_FILE_CHARS);
}
