// Which forge a remote is on.

import { type Remote, withoutPassword } from "#core/git/remote.ts";
import type { Repository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { loadSettings } from "#core/project/settings.ts";
import type { Address } from "./address.ts";
import type { Forge } from "./forge.ts";
import { GITEA } from "./gitea.ts";
import { GITHUB } from "./github.ts";
import { GITLAB } from "./gitlab.ts";
import { runnerOf } from "./program.ts";

const FORGES = { github: GITHUB, gitlab: GITLAB, gitea: GITEA };

export interface Choice {
  forge: Forge;
  /** Absent for a local path. */
  address?: Address;
}

/** `addresses` are the remote's spellings, the one that git uses first. */
export async function chooseForge(
  repository: Repository,
  remote: Remote,
  addresses: readonly Address[],
): Promise<Choice> {
  const { forge: wanted } = loadSettings(repository).settings;
  const forges: Forge[] = wanted === "auto" ? Object.values(FORGES) : [FORGES[wanted]];
  const choices = addresses.flatMap((address) => forges.map((forge) => ({ forge, address })));

  const named = choices.filter(({ forge, address }) => forge.hosts.test(address.hostname));
  // An SSH alias such as `github-work` has the forge in its name too, but the host behind it is the real one.
  const real = named.findLast(({ address }) => address.url === named[0]?.address.url);
  if (real) return real;

  const known = await Promise.all(choices.map(({ forge, address }) => isKnown(repository, forge, address)));
  const chosen = choices[known.indexOf(true)];
  if (chosen) return chosen;
  if (wanted !== "auto") return { forge: FORGES[wanted], address: addresses[0] };
  throw new HandoverError(
    `The forge of ${withoutPassword(remote.name)} (${addresses[0]?.host ?? withoutPassword(remote.url)}) can't be told. Install its program and log in (${forges.map(({ logIn }) => `\`${logIn}\``).join(", ")}), or set "forge" to "github", "gitlab" or "gitea".`,
  );
}

export function isKnown({ root }: Repository, forge: Forge, address: Address): Promise<boolean> {
  return forge.knows(runnerOf(forge, root), address).catch(() => false);
}
