import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { git, resolveCommit, splitNul, tryGit } from "../../git/run.ts";
import { isRepository, type Repository } from "../../git/status.ts";
import { HandoverError } from "../../platform/errors.ts";
import { shortHash } from "../../platform/hash.ts";
import { DOCUMENT_PATH, type Project, projectPath } from "../../platform/project.ts";
import type { CodeReview } from "../../review/code.ts";
import type { Reviews, Trees } from "../../review/next.ts";
import { isPlanActive } from "../../review/plan.ts";
import type { Caller } from "../caller.ts";
import { readDocument } from "../document-file.ts";
import { presentTree } from "../safety/snapshots.ts";
import { lastHandoverPoint } from "../suppressions/news.ts";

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
