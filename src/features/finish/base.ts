import type { Remote } from "#core/git/remote.ts";
import { resolveCommit, tryGit } from "#core/git/run.ts";
import type { Repository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { oneLine } from "#core/text/text.ts";

/** The branch that the work is for: the one given, else the remote's default, else the forge's, else `main` or `master`. */
export async function findBase(
  repository: Repository,
  remote: Remote | undefined,
  recorded?: string,
  forgeDefault?: string,
): Promise<string | undefined> {
  const { root } = repository;
  if (recorded) {
    // A job's file may have come from anyone who can push.
    if (/^[^-]/.test(recorded) && (await tryGit(root, ["check-ref-format", `refs/heads/${recorded}`])) !== undefined)
      return recorded;
    throw new HandoverError(`The base "${oneLine(recorded, 80)}" is no name of a branch. --base NAME gives another.`);
  }
  const prefix = `refs/remotes/${remote?.name}/`;
  const pointed = remote && (await tryGit(root, ["symbolic-ref", "--quiet", `${prefix}HEAD`]));
  if (pointed?.startsWith(prefix)) return pointed.slice(prefix.length);
  if (forgeDefault) return findBase(repository, remote, forgeDefault);
  for (const name of ["main", "master"])
    if ((await resolveCommit(root, `refs/heads/${name}`)) ?? (await resolveCommit(root, prefix + name))) return name;
  return undefined;
}

export function requireBase(base: string | undefined, flag: string): string {
  if (base) return base;
  throw new HandoverError(`${flag} can't tell the base: there is no main or master. --base NAME gives it.`);
}
