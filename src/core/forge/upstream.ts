// The repository that takes a remote's pull requests and has its issues: the remote's own, or the one it is a fork of.

import { fetchUrls, type Remote, readRemoteConfig } from "#core/git/remote.ts";
import type { Repository } from "#core/git/status.ts";
import { type Address, addressesOf, hasName, isSameHost, isSameName, siblingUrl } from "./address.ts";
import type { RepositoryFacts } from "./forge.ts";

export interface Upstream extends Partial<RepositoryFacts> {
  /** Where git fetches it. Its name is a URL if the clone has no remote for it. */
  remote: Remote;
  /** Whether the remote that was asked about is a fork of this. */
  isForked: boolean;
  /** The name of that fork. */
  fork?: string;
}

export type Describe = (name: string) => Promise<RepositoryFacts | undefined>;

interface Located extends Remote {
  /** Those that it is fetched from. */
  addresses: Address[];
}

export async function findUpstream(
  repository: Repository,
  remote: Remote,
  address: Address | undefined,
  describe: Describe,
): Promise<Upstream> {
  const [remotes, own] = await Promise.all([locateRemotes(repository), address && describe(address.path)]);
  if (!address || !own) return goByRemotes(remotes, remote, address);

  const leadingTo = (name: string) =>
    remotes.find(({ addresses }) => addresses.some((each) => isSameHost(each, address) && hasName(each, name)));
  if (!own.parent) {
    const isFetchedHere = remotes.some(
      ({ name, addresses }) => name === remote.name && addresses.some(({ path }) => isSameName(path, address.path)),
    );
    const source = isFetchedHere ? remote : (leadingTo(own.name) ?? { name: address.url, url: address.url });
    return { ...own, remote: source, isForked: false };
  }
  const url = siblingUrl(address, own.name, own.parent);
  const parent = (await describe(own.parent)) ?? { name: own.parent };
  return { ...parent, remote: leadingTo(parent.name) ?? { name: url, url }, isForked: true, fork: own.name };
}

async function locateRemotes(repository: Repository): Promise<Located[]> {
  const { remotes } = await readRemoteConfig(repository);
  return Promise.all(
    remotes.map(async (remote) => ({ ...remote, addresses: await addressesOf(await fetchUrls(repository, remote)) })),
  );
}

/** Where the forge does not answer: `upstream`, or else `origin`, is the project if it is on the same server. */
function goByRemotes(remotes: readonly Located[], remote: Remote, address: Address | undefined): Upstream {
  for (const name of ["upstream", "origin"]) {
    const project = remotes.find((each) => each.name === name);
    if (!project) continue;
    const there = address && project.addresses.find((each) => isSameHost(each, address));
    if (there && !isSameName(there.path, address.path))
      return { name: there.path, remote: project, isForked: true, fork: address.path };
    if (there || name === remote.name || project.url === remote.url)
      return { name: address?.path, remote: project, isForked: false };
    if (!address && project.addresses.length === 0) return { remote: project, isForked: true };
  }
  return { name: address?.path, remote, isForked: false };
}
