import { HandoverError } from "#core/platform/errors.ts";
import { present } from "#core/text/text.ts";
import { type GitOptions, splitNul, tryGit } from "./run.ts";
import type { Repository } from "./status.ts";

export interface Remote {
  name: string;
  /** As it is configured, before any `insteadOf`, and whatever the address for pushing. */
  url: string;
  /** There is also an `upstream`, so this one is a fork of it. */
  isFork: boolean;
}

/** Where `git push` would send the branch. Without a branch: `origin`, or the only remote. */
export async function findRemote({ root }: Repository, branch?: string): Promise<Remote | undefined> {
  const rows = splitNul(await tryGit(root, ["config", "--null", "--get-regexp", "^(remote|branch)\\."]));
  const config = new Map(rows.map((row) => [row.slice(0, row.indexOf("\n")), row.slice(row.indexOf("\n") + 1)]));
  const names = [...config.keys()].flatMap((key) => /^remote\.([^-].*)\.url$/.exec(key)?.[1] ?? []);
  const keys = branch ? [`branch.${branch}.pushremote`, "remote.pushdefault"] : [];
  const wanted = present(...keys.map((key) => config.get(key)), "origin", config.get(`branch.${branch}.remote`));
  const name = wanted.find((each) => names.includes(each)) ?? (names.length === 1 ? names[0] : undefined);
  if (!name) return undefined;
  return {
    name,
    url: config.get(`remote.${name}.url`) ?? "",
    isFork: name !== "upstream" && names.includes("upstream"),
  };
}

export async function requireRemote(repository: Repository, command: string, branch?: string): Promise<Remote> {
  const remote = await findRemote(repository, branch);
  if (remote) return remote;
  throw new HandoverError(`${command} needs a remote. \`git remote add origin URL\` adds one; nothing was changed.`);
}

/** A person at a terminal can be asked for a password. */
export function overNetwork(): GitOptions {
  const { isatty } = process.getBuiltinModule("node:tty");
  return { env: { LC_MESSAGES: "C", LANGUAGE: "C", ...(isatty(2) && { GIT_TERMINAL_PROMPT: "1" }) } };
}

/** Flags that keep a fetch or a push to the one ref that it names. */
export const FETCH_ONE = ["fetch", "--quiet", "--no-tags", "--no-recurse-submodules", "--no-auto-gc", "--refmap="];
export const PUSH_ONE = ["push", "--quiet", "--no-follow-tags"];
