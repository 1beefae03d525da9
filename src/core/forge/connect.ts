import { fetchUrls, pushUrls, type Remote } from "#core/git/remote.ts";
import type { Repository } from "#core/git/status.ts";
import { logError } from "#core/platform/log.ts";
import { oneLine, present } from "#core/text/text.ts";
import { type Address, addressesOf, addressOf, isSameHost, isSameName } from "./address.ts";
import { chooseForge, isKnown } from "./choose.ts";
import { type Branches, type Forge, type Issue, NotSetUp, type PullRequest, type RepositoryFacts } from "./forge.ts";
import { runnerOf } from "./program.ts";
import { type Describe, findUpstream, type Upstream } from "./upstream.ts";

/** The forge of one remote. Pull requests and issues are those of its upstream. */
export interface Connection {
  forge: Forge;
  upstream: Upstream;
  findPull(branches: Branches): Promise<string | undefined>;
  /** Its address. */
  openPull(pull: PullRequest): Promise<string>;
  openIssues(): Promise<Issue[]>;
  /** The number of the issue at this address, if it is one of the upstream's. */
  ownIssue(url: string): Promise<number | undefined>;
}

export interface ConnectOptions {
  /** Go by where the remote is pushed to, which may be a fork of where it is fetched from. */
  isPushing?: boolean;
  /** Take the remote's own repository as the upstream, even if it is a fork. */
  staysInFork?: boolean;
  /** A program that is missing or logged out is no error. */
  dryRun?: boolean;
}

export async function connect(
  repository: Repository,
  remote: Remote,
  { isPushing, staysInFork, dryRun }: ConnectOptions = {},
): Promise<Connection> {
  const urls = await (isPushing ? pushUrls : fetchUrls)(repository, remote);
  const { forge, address } = await chooseForge(repository, remote, await addressesOf(urls));
  // A host's name is not enough to be sent a token that is meant for another.
  const tokens = forge.tokenVariables.filter((name) => process.env[name]);
  const hidden = tokens.length > 0 && address && !(await isKnown(repository, forge, address)) ? tokens : [];
  const client = forge.clientOf(runnerOf(forge, repository.root, hidden), address, remote.name);

  const unanswered = (doing: string) => (error: unknown) => {
    if (error instanceof NotSetUp && !dryRun) throw error;
    logError(doing, error);
    return undefined;
  };
  const answers = new Map<string, Promise<RepositoryFacts | undefined>>();
  const describe: Describe = (name) => {
    const answer = answers.get(name) ?? client.describe(name).catch(unanswered(`asking the forge about ${name}`));
    answers.set(name, answer);
    return answer;
  };
  const found = await findUpstream(repository, remote, address, describe);
  const upstream = staysInFork && found.isForked ? { name: found.fork, remote, isForked: false } : found;
  return {
    forge,
    upstream,
    // The cause of a failure comes up again when one is opened.
    findPull: (branches) => client.findPull(upstream.name, branches).catch(unanswered("looking for a pull request")),
    async openPull(pull) {
      const printed = await client.openPull(upstream.name, pull);
      return printed.match(/https?:\/\/\S+/g)?.at(-1) ?? oneLine(printed, 200);
    },
    openIssues: () => client.openIssues(upstream.name),
    ownIssue: (url) => ownIssue(url, upstream, address, describe),
  };
}

async function ownIssue(
  url: string,
  { name, webUrl, isForked }: Upstream,
  address: Address | undefined,
  describe: Describe,
): Promise<number | undefined> {
  const [, site, number] = /^(?:(https?:\/\/\S+?)(?:\/-)?\/)?(?:issues|work_items)\/(\d+)$/.exec(url) ?? [];
  if (!number) return undefined;
  // An issue that came with no address could be either repository's.
  if (!site) return isForked ? undefined : Number(number);
  const [home, web] = [addressOf(site), addressOf(webUrl ?? "")];
  if (!home || !name || !present(web, address).some((each) => isSameHost(each, home))) return undefined;
  if (isSameName(home.path, web?.path ?? name)) return Number(number);
  // The repository may have had another name when the job was made.
  return /^\w[\w./-]*$/.test(home.path) && isSameName((await describe(home.path))?.name, name)
    ? Number(number)
    : undefined;
}
