import type { Project } from "../platform/project.ts";
import { SECOND } from "../platform/units.ts";
import { splitNul, tryGit } from "./run.ts";

/** The text files that hold any of these whole words, untracked ones included. It works without a repository too. */
export async function filesWithWords(
  project: Project,
  words: readonly string[],
  timeout = 10 * SECOND,
): Promise<string[]> {
  if (words.length === 0) return [];
  const scope = project.git ? ["--untracked"] : ["--no-index", "--exclude-standard"];
  const args = ["grep", ...scope, "--no-color", "-I", "-l", "-z", "--fixed-strings", "--word-regexp", "-f", "-"];
  return splitNul(await tryGit(project.root, args, { input: `${words.join("\n")}\n`, timeout }));
}
