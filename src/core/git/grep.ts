import type { Project } from "#core/project/project.ts";
import { SECOND } from "#core/text/units.ts";
import { splitNul, tryGit } from "./run.ts";

/** Searches text files for whole words, untracked ones included. It works without a repository too. */
async function grep(project: Project, words: readonly string[], output: string[], timeout: number): Promise<string> {
  const scope = project.git ? ["--untracked"] : ["--no-index", "--exclude-standard"];
  const plain = ["--no-color", "--no-line-number", "--no-column", "-I", "-z"];
  const args = ["grep", ...scope, ...plain, ...output, "--fixed-strings", "--word-regexp", "-f", "-"];
  return (words.length > 0 && (await tryGit(project.root, args, { input: `${words.join("\n")}\n`, timeout }))) || "";
}

export async function filesWithWords(project: Project, words: readonly string[], timeout: number): Promise<string[]> {
  return splitNul(await grep(project, words, ["--files-with-matches"], timeout));
}

/** Which of the words each file holds. */
export async function wordsByFile(project: Project, words: readonly string[]): Promise<Map<string, Set<string>>> {
  const files = new Map<string, Set<string>>();
  for (const row of (await grep(project, words, ["--only-matching"], 30 * SECOND)).split("\n")) {
    const [file = "", word] = row.split("\0");
    if (word) files.set(file, (files.get(file) ?? new Set<string>()).add(word));
  }
  return files;
}
