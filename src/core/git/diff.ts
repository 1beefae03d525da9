import { lstatSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { HandoverError, unlessMissing } from "#core/platform/errors.ts";
import { MAX_SOURCE_BYTES } from "#core/project/project-files.ts";
import { formatBytes, MB } from "#core/text/units.ts";
import { git, gitBytes, splitNul } from "./run.ts";
import type { Repository } from "./status.ts";

export interface ChangedFile {
  path: string;
  oldPath?: string;
  /** The id of its content in the base. Absent for a new file. */
  blob?: string;
  /** Something may still be at its path, through a folder that became a link. */
  deleted?: boolean;
}

const MAX_DIFF_BYTES = 64 * MB;

/** What differs between a commit and the working tree, untracked files included. `git diff` would lock the index. */
export async function changedFiles({ root }: Repository, base: string | undefined): Promise<ChangedFile[]> {
  const tree = base ?? (await git(root, ["hash-object", "-t", "tree", "--stdin"], { input: "" }));
  const [raw, untracked] = await Promise.all([
    git(root, ["diff-index", "--raw", "-z", "--find-renames", "--ignore-submodules", tree, "--"]),
    git(root, ["ls-files", "--others", "--exclude-standard", "-z"]),
  ]);
  const files = new Map<string, ChangedFile>(splitNul(untracked).map((path) => [path, { path }]));
  for (const fields = splitNul(raw).reverse(); fields.length > 0; ) {
    const [mode = "", , blob, , status = ""] = fields.pop()?.split(" ") ?? [];
    const oldPath = status.startsWith("R") ? fields.pop() : undefined;
    const path = fields.pop() ?? "";
    files.set(path, {
      path,
      oldPath,
      deleted: status === "D" && !files.has(path),
      blob: mode.startsWith(":100") ? blob : undefined,
    });
  }
  return [...files.values()];
}

/** Both sides of each file. One that is too large for source code is named in `tooLarge` instead. */
export async function readSides(
  { root }: Repository,
  files: readonly ChangedFile[],
): Promise<{ sides: (ChangedFile & { before?: string; after?: string })[]; tooLarge: string[] }> {
  const oldSizes = (await catFile(root, "--batch-check=%(objectsize)", files)).toString().split("\n").reverse();
  const sized = files.map((file) => {
    const stats = file.deleted ? undefined : unlessMissing(() => lstatSync(join(root, file.path)));
    return { file, before: file.blob ? Number(oldSizes.pop()) : 0, after: stats?.isFile() ? stats.size : undefined };
  });
  const fitting = sized.filter(({ before, after = 0 }) => Math.max(before, after) <= MAX_SOURCE_BYTES);
  const total = fitting.reduce((sum, { before, after = 0 }) => sum + before + after, 0);
  if (total > MAX_DIFF_BYTES) {
    throw new HandoverError(
      `The changed source files come to ${formatBytes(total)}, over the limit of ${formatBytes(MAX_DIFF_BYTES)}. Choose a nearer base, or have git ignore what is generated.`,
    );
  }

  const blobs = await catFile(
    root,
    "--batch=",
    fitting.map(({ file }) => file),
  );
  let position = 0;
  const nextBlob = (size: number) => {
    position += size + 2; // An empty header line before it, and a line feed after.
    return blobs.toString("utf8", position - size - 1, position - 1);
  };
  const sides = fitting.map(({ file, before, after }) => ({
    ...file,
    before: file.blob && nextBlob(before),
    after: after === undefined ? undefined : readFileSync(join(root, file.path), "utf8"),
  }));
  const read = new Set(fitting);
  return { sides, tooLarge: sized.filter((entry) => !read.has(entry)).map(({ file }) => file.path) };
}

function catFile(root: string, mode: string, files: readonly ChangedFile[]): Promise<Buffer> {
  return gitBytes(root, ["cat-file", mode], { input: files.map(({ blob }) => (blob ? `${blob}\n` : "")).join("") });
}
