import { appendFileSync, mkdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { readIfExists } from "#core/files/read.ts";
import { tryGit } from "#core/git/run.ts";
import type { Repository } from "#core/git/status.ts";

/** A job's worktree lies inside the main one, where `git add -A` would stage it as a submodule. */
export async function ignoreWorktree({ git }: Repository, main: string, worktree: string): Promise<void> {
  const places = [
    [join(git.commonDir, "info/exclude"), "/.claude/worktrees/job-*"],
    // A repository's own `.gitignore` can overrule `info/exclude`, but not one that lies deeper.
    [join(dirname(worktree), ".gitignore"), "/.gitignore\n/job-*"],
  ] as const;
  const question = ["check-ignore", "--quiet", "--no-index", `${relative(main, worktree)}/`];
  for (const [file, patterns] of places) {
    if ((await tryGit(main, question, { env: { GIT_LITERAL_PATHSPECS: "0" } })) !== undefined) return;
    const old = readIfExists(file) ?? "";
    if (old.includes(`${patterns}\n`)) continue;
    mkdirSync(dirname(file), { recursive: true });
    appendFileSync(file, `${/[^\n]$/.test(old) ? "\n" : ""}# Handover: the worktrees of jobs\n${patterns}\n`);
  }
}
