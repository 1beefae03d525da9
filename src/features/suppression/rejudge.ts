import { resolveCommit, tryGit } from "#core/git/run.ts";
import type { Project } from "#core/project/project.ts";
import { detect } from "./detector/detect.ts";
import type { Sighting } from "./detector/trace.ts";

/**
 * Whether an entry that was recorded without a tier would be `likely` today. The commit that brought its line is judged
 * again. What was removed has no line to ask about, and stays binding.
 */
export async function isStillLikely(
  { root, git }: Project,
  { file, line, trace }: Sighting,
  now: string,
): Promise<boolean> {
  if (trace.judged || trace.removed) return true;
  const blame = git && (await tryGit(root, ["blame", "--porcelain", `-L${line},${line}`, "--", file]));
  const [commit = "", lineThen = line] = blame?.split(/\s/, 2) ?? [];
  const isCommitted = /[^0]/.test(commit);
  const path = /^filename (.*)/m.exec(blame ?? "")?.[1] ?? file;
  const base = git && (await resolveCommit(root, isCommitted ? `${commit}^` : "HEAD"));
  const show = (revision: string) => tryGit(root, ["cat-file", "blob", `${revision}:${path}`]);
  const [before, after] = [base && (await show(base)), isCommitted ? await show(commit) : now];
  const found = await detect([{ path, before, after }]);
  return found.some((finding) => finding.tier === "likely" && Math.abs(finding.line - Number(lineThen)) <= 2);
}
