import { HandoverError } from "#core/platform/errors.ts";
import { present } from "#core/text/text.ts";
import { type GitOptions, splitNul, tryGit } from "./run.ts";
import type { Repository } from "./status.ts";

export interface Remote {
  /** What git is given. For a place that the clone has no remote for, it is the URL. */
  name: string;
  /** As it is configured, before any `insteadOf`, and whatever the address for pushing. */
  url: string;
}

export interface RemoteConfig {
  remotes: Remote[];
  /** The last value of a key, whose section and variable are in lower case. */
  get(key: string): string | undefined;
  getAll(key: string): string[];
}

/** Git's settings for remotes, branches and pushing. */
export async function readRemoteConfig({ root }: Repository): Promise<RemoteConfig> {
  const rows = splitNul(await tryGit(root, ["config", "--null", "--get-regexp", "^(remote|branch|push)\\."]));
  const values = new Map<string, string[]>();
  for (const [key = "", ...value] of rows.map((row) => row.split("\n")))
    values.set(key, [...(values.get(key) ?? []), value.join("\n")]);
  const remotes = [...values].flatMap(([key, [url = ""]]) => {
    const name = /^remote\.([^-].*)\.url$/.exec(key)?.[1];
    return name ? [{ name, url }] : [];
  });
  return { remotes, get: (key) => values.get(key)?.at(-1) || undefined, getAll: (key) => values.get(key) ?? [] };
}

/** The clone's main remote: `origin`, or the only one. With a branch, one that is set for pushing comes first. */
export async function findRemote(repository: Repository, branch?: string): Promise<Remote | undefined> {
  const { remotes, get } = await readRemoteConfig(repository);
  const keys = branch ? [`branch.${branch}.pushremote`, "remote.pushdefault"] : [];
  const wanted = present(...keys.map(get), "origin", get(`branch.${branch}.remote`));
  const [found] = wanted.flatMap((each) => remotes.filter(({ name }) => name === each));
  return found ?? (remotes.length === 1 ? remotes[0] : undefined);
}

export async function requireRemote(repository: Repository, command: string): Promise<Remote> {
  const remote = await findRemote(repository);
  if (remote) return remote;
  throw needsRemote(command);
}

export function needsRemote(command: string): HandoverError {
  return new HandoverError(`${command} needs a remote. \`git remote add origin URL\` adds one; nothing was changed.`);
}

/** The URL that git fetches from, and then the one that is configured, where `insteadOf` makes them differ. */
export async function fetchUrls({ root }: Repository, { name, url }: Remote): Promise<string[]> {
  return [...new Set(present(await tryGit(root, ["ls-remote", "--get-url", name]), url))];
}

/** The same for pushing, followed by those for fetching. */
export async function pushUrls(repository: Repository, remote: Remote): Promise<string[]> {
  const [used, configured, fetched] = await Promise.all([
    tryGit(repository.root, ["remote", "get-url", "--push", remote.name]),
    tryGit(repository.root, ["config", `remote.${remote.name}.pushurl`]),
    fetchUrls(repository, remote),
  ]);
  return [...new Set(present(used, configured, ...fetched))];
}

/** A remote's name or URL for showing. A URL may hold a password or a token. */
export function withoutPassword(nameOrUrl: string): string {
  return nameOrUrl.replace(/^(https?:\/\/)[^/]*@/i, "$1").replace(/^(\w+:\/\/[^/:]*):[^/]*@/, "$1@");
}

/** A person at a terminal can be asked for a password. */
export function overNetwork(): GitOptions {
  const { isatty } = process.getBuiltinModule("node:tty");
  return { env: { LC_MESSAGES: "C", LANGUAGE: "C", ...(isatty(2) && { GIT_TERMINAL_PROMPT: "1" }) } };
}

/** Flags that keep a fetch or a push to the one ref that it names. */
export const FETCH_ONE = ["fetch", "--quiet", "--no-tags", "--no-recurse-submodules", "--no-auto-gc", "--refmap="];
export const PUSH_ONE = ["push", "--quiet", "--no-follow-tags"];
