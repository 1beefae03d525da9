import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { readDocument } from "#core/document/file.ts";
import { git, resolveCommit, splitNul, tryGit } from "#core/git/run.ts";
import { isRepository, type Repository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { shortHash } from "#core/platform/hash.ts";
import type { Caller } from "#core/project/caller.ts";
import { DOCUMENT_PATH, type Project, projectPath } from "#core/project/project.ts";
import { lastHandoverPoint } from "#core/session/last-handover.ts";
import { presentTree } from "#features/safety/snapshots.ts";
import type { CodeReview } from "./machine/code.ts";
import type { Reviews, Trees } from "./machine/next.ts";
import { isPlanActive } from "./machine/plan.ts";

type Target = CodeReview["target"];

/** A path, a git revision, or by default what changed since the last handover. */
export async function resolveTarget(repository: Repository, { session }: Caller, name = ""): Promise<Target> {
  const { root } = repository;
  if (!name) {
    const base = await lastHandoverPoint(repository, { document: readDocument(repository), session });
    return base ? { label: "the changes since the last handover", base } : { label: "the project", path: "." };
  }
  const path = projectPath(repository, resolve(root, name));
  if (path !== undefined && existsSync(resolve(root, path))) return { label: path || "the project", path: path || "." };
  const commit = await resolveCommit(root, name.replace(/\.{2,3}(?:HEAD)?$/, ""));
  const base = commit && (await tryGit(root, ["merge-base", commit, "HEAD"]));
  if (base) return { label: `the changes since ${name}`, base };
  throw new HandoverError(`"${name}" is neither a path in the project nor a commit that shares history with HEAD.`);
}

export interface Contents {
  /** The working tree, as git names it. */
  gitTree: string;
  files: string[];
  /** Changes when these files do. A commit or a handover leaves it the same. */
  mark: string;
}

export async function contentsOf(
  repository: Repository,
  { base, path = "." }: Omit<Target, "label">,
): Promise<Contents> {
  const { tree } = await presentTree(repository);
  const from = base ?? (await git(repository.root, ["hash-object", "-t", "tree", "--stdin"], { input: "" }));
  const fields = splitNul(
    await git(repository.root, ["diff-tree", "-r", "-z", "--no-renames", from, tree, "--", path]),
  );
  const rows = fields.flatMap((file, index) =>
    index % 2 === 1 && file !== DOCUMENT_PATH ? { file, ids: fields[index - 1] } : [],
  );
  return { gitTree: tree, files: rows.map(({ file }) => file), mark: shortHash(JSON.stringify(rows), 16) };
}

/** Git is asked only for the reviews that depend on it. */
export async function treesOf(project: Project, { plan, code }: Reviews): Promise<Trees> {
  if (!isRepository(project)) return {};
  return {
    plan: isPlanActive(plan) && plan.needsPasses ? (await contentsOf(project, {})).mark : undefined,
    code: code && !code.aborted ? (await contentsOf(project, code.target)).mark : undefined,
  };
}
