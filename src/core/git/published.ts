// Which commits have left this clone, or have a tag. Those are never rewritten.

import { join } from "node:path";
import { readIfExists } from "#core/files/read.ts";
import { present } from "#core/text/text.ts";
import { SECOND } from "#core/text/units.ts";
import { overNetwork, readRemoteConfig, withoutPassword } from "./remote.ts";
import { git, isUnwatched, resolveCommit, tryGit } from "./run.ts";
import type { Repository } from "./status.ts";

export interface Unpublished {
  ids: ReadonlySet<string>;
  /** Why it can't be told, so that there is none. */
  doubt?: string;
}

/**
 * A push leaves a trace only where the remote's branches are all tracked, which they are not in a shallow, a
 * single-branch or a bare clone, or for a URL. Such remotes are asked, and with `asksAll` the others too.
 */
export async function unpublished(
  repository: Repository,
  branch: string,
  head: string,
  asksAll = false,
): Promise<Unpublished> {
  const { root } = repository;
  const shallow = readIfExists(join(repository.git.commonDir, "shallow"))?.split("\n") ?? [];
  async function without(held: readonly string[]): Promise<string[]> {
    const input = present(...shallow, ...held)
      .map((id) => `^${id}\n`)
      .join("");
    const args = ["rev-list", "--ignore-missing", "--max-count=1000", "--stdin", head, "--not", "--remotes", "--tags"];
    return present(...(await git(root, [...args, "--"], { input })).split("\n"));
  }

  const untraced = await without([]);
  const places = untraced.length > 0 ? await placesToPush(repository, branch) : [];
  let held: string[] = [];
  for (const { name, urls, isTracked, refs } of places.filter((place) => asksAll || !place.isTracked)) {
    for (const url of urls) {
      const args = ["ls-remote", "--heads", "--tags", "--", url];
      const listed = await tryGit(root, args, { ...overNetwork(), timeout: 20 * SECOND, detached: isUnwatched() });
      if (listed === undefined && !isTracked)
        return { ids: new Set(), doubt: `${name} could not be asked what it has` };
      const rows = present(...(listed ?? "").split("\n")).map((row) => row.split("\t"));
      for (const [id = "", ref = ""] of rows)
        if (refs.includes(ref) && !isTracked && !(await resolveCommit(root, id)))
          return { ids: new Set(), doubt: `${name} has commits on this branch that were not fetched` };
      held = held.concat(rows.map(([id = ""]) => id));
    }
  }
  return { ids: new Set(held.length > 0 ? await without(held) : untraced) };
}

interface PushPlace {
  name: string;
  urls: string[];
  isTracked: boolean;
  /** The names that the branch may have there. */
  refs: string[];
}

async function placesToPush(repository: Repository, branch: string): Promise<PushPlace[]> {
  const { remotes, getAll: values } = await readRemoteConfig(repository);
  const named = [`branch.${branch}.remote`, `branch.${branch}.pushremote`, "remote.pushdefault"].flatMap(values);
  return [...new Set([...remotes.map(({ name }) => name), ...named])]
    .filter((name) => name !== ".")
    .map((name) => {
      const [pushed, fetched] = [values(`remote.${name}.pushurl`), values(`remote.${name}.fetch`)];
      const upstream = values(`branch.${branch}.merge`).filter(
        (ref) => !fetched.some((spec) => spec.includes(`${ref}:`)),
      );
      return {
        name: withoutPassword(name),
        urls: pushed.length > 0 ? pushed : [name],
        isTracked:
          fetched.some((spec) => /^\+?refs\/heads\/\*:refs\/remotes\//.test(spec)) &&
          !fetched.some((spec) => spec.startsWith("^")),
        refs: [`refs/heads/${branch}`, ...upstream],
      };
    });
}
