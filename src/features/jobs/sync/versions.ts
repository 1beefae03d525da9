// The versions that each job has had. They outlive the ref's history, so when that was started anew they still tell
// whose text is the older one, and where two texts parted.

import { git, tryGit } from "#core/git/run.ts";
import { asObject, parseObject } from "#core/text/json.ts";
import { jobIdOf, VERSIONS } from "./ref.ts";

/** By id, the start of each version's blob id, oldest first. A text that came back is there twice. */
export type Versions = Map<string, string[]>;

const DIGITS = 12;
const VERSION = new RegExp(`^[0-9a-f]{${DIGITS}}$`);
export const DELETED = "0".repeat(DIGITS);

/** The file has what came before the commit that wrote it, and the history has the rest. A pruned commit has none. */
export async function versionsAt(root: string, commit: string | undefined): Promise<Versions> {
  const versions: Versions = new Map();
  const written = commit && (await tryGit(root, ["rev-list", "--first-parent", "-1", commit, "--", VERSIONS]));
  if (!commit || written === undefined) return versions;
  function add(id: string | undefined, blob: string): void {
    const [list, version] = [versions.get(id ?? "") ?? [], blob.slice(0, DIGITS)];
    if (list.at(-1) !== version) list.push(version);
    if (id) versions.set(id, list);
  }
  if (written) {
    const stored = asObject(parseObject((await tryGit(root, ["cat-file", "blob", `${written}:${VERSIONS}`])) ?? ""));
    for (const [id, list] of Object.entries(stored))
      if (Array.isArray(list) && jobIdOf(`jobs/${id}.md`))
        versions.set(
          id,
          list.map(String).filter((each) => VERSION.test(each)),
        );
    const rows = (await git(root, ["ls-tree", "-r", written])).matchAll(/ (\w+)\t(.+)/g);
    const blobs = new Map([...rows].map(([, blob = "", path = ""]) => [jobIdOf(path), blob]));
    for (const id of new Set([...versions.keys(), ...blobs.keys()])) add(id, blobs.get(id) ?? DELETED);
  }
  const since = await git(root, [
    "rev-list",
    "--first-parent",
    "--reverse",
    written ? `${written}..${commit}` : commit,
  ]);
  const changes = await git(root, ["diff-tree", "--stdin", "-r", "--root", "--no-renames"], { input: `${since}\n` });
  for (const [, blob = "", path = ""] of changes.matchAll(/ (\w+) \w\t(.+)/g)) add(jobIdOf(path), blob);
  return versions;
}

/** Those of `list` that `other` has too, and those that it lacks. */
export function compareVersions(list: readonly string[], other: readonly string[]): Record<"shared" | "own", string[]> {
  const left = new Map<string, number>();
  for (const version of other) left.set(version, (left.get(version) ?? 0) + 1);
  const [shared, own]: [string[], string[]] = [[], []];
  for (const version of list) {
    const times = left.get(version) ?? 0;
    (times > 0 ? shared : own).push(version);
    left.set(version, times - 1);
  }
  return { shared, own };
}

/** Adds those that a commit lacks to its own. */
export function withVersions(versions: Versions, more: Record<string, string[]> = {}): Versions {
  const all = new Map(versions);
  for (const [id, list] of Object.entries(more))
    all.set(id, [...list, ...compareVersions(all.get(id) ?? [], list).own]);
  return all;
}
