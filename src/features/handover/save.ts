import { resolve } from "node:path";
import { parseChange } from "#core/document/change.ts";
import { withDocumentLock } from "#core/document/file.ts";
import { withPathsFromRoot } from "#core/document/given-paths.ts";
import { readNextSteps } from "#core/document/next-steps.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { currentBranch, headCommit } from "#core/git/head.ts";
import { isRepository, pathsOf } from "#core/git/status.ts";
import { wipMessage } from "#core/git/wip-commit.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { projectPath, statInProject } from "#core/project/project.ts";
import { loadSettings, type SettingsProblem } from "#core/project/settings.ts";
import { neighboursFiles } from "#core/session/neighbours.ts";
import { ownDigest, ownTranscript } from "#core/session/read.ts";
import { present } from "#core/text/text.ts";
import { hasReadOnlyGit, type KeptWork, keepWork, keptNothing, type WorkToKeep } from "./commit/keep-work.ts";
import { documentInGit, isIncluded } from "./commit/select-work.ts";
import { shareKnowledge } from "./local-document.ts";
import { type Recorded, recordGeneration } from "./record-generation.ts";

export interface Saved {
  merged: Recorded;
  work: KeptWork;
  settingsProblems: SettingsProblem[];
  /** A session that was named, and whose transcript was not found. */
  unreadSession?: string;
  /** Only the document could be written. */
  readOnlyGit: boolean;
}

/** The handover: merge a change into the document, then put the work somewhere safe. */
export async function save(
  caller: Caller,
  input: unknown,
  contributors: Contributors,
  { commit = true, ends = false, isTyped = true, branch = currentBranch(caller.project) } = {},
): Promise<Saved> {
  const { project, session } = caller;
  const change = withPathsFromRoot(caller, parseChange(input));
  const include = (change.include ?? []).map((given) => fromRoot(caller, given));
  const loaded = loadSettings(project);
  const digest = await ownDigest(caller);
  const source = { settings: loaded.settings, session, digest, transcript: ownTranscript(caller)?.path, ends, branch };

  const saved = await withDocumentLock(project, async () => {
    const on = { branch, head: isRepository(project) ? await headCommit(project) : undefined };
    const neighbours = await neighboursWork(caller, include);
    const merged = await recordGeneration(
      caller,
      change,
      { ...source, others: pathsOf(neighbours.others) },
      contributors,
    );
    const how = {
      usesGit: (commit || ends) && loaded.settings.git !== "off",
      isTyped,
      ends,
      isOthers: merged.isOthers,
    };
    const notices = await Promise.all(
      contributors.map((each) => orLog("finishing a save", () => each.afterSave?.(project, how))),
    );
    merged.warnings.push(...present(...notices));
    const nextSteps = readNextSteps(merged.document);
    const work = commit
      ? await keepWork(project, loaded, {
          summary: change.summary,
          commit: { on, ...wipMessage(change.summary, nextSteps, merged.work.id) },
          include,
          ...neighbours,
        })
      : keptNothing("--no-commit was given");
    const unreadSession = digest ? undefined : session;
    return { merged, work, settingsProblems: loaded.problems, unreadSession, readOnlyGit: hasReadOnlyGit(project) };
  });
  saved.merged.warnings.push(...(await shareKnowledge(project, saved.merged)));
  return saved;
}

export async function neighboursWork(
  caller: Caller,
  include: readonly string[] = [],
): Promise<Pick<WorkToKeep, "others" | "shared">> {
  const files = (await orLog("reading the other sessions", () => neighboursFiles(caller))) ?? [];
  return {
    others: files.filter(
      ({ path, isShared }) => !isShared && !isIncluded(include, path) && path !== documentInGit(caller.project),
    ),
    shared: files.filter(({ isShared }) => isShared),
  };
}

/** Unlike a citation, this may be a folder, and `.` is the folder that the caller is in. */
function fromRoot({ project, cwd = project.root }: Caller, given: string): string {
  const isFromRoot = !/^\.\.?(?:[\\/]|$)/.test(given) && statInProject(project, given);
  return projectPath(project, resolve(isFromRoot ? project.root : cwd, given)) ?? given;
}
