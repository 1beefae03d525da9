// Where `git push` sends a branch, and under which name.

import { HandoverError } from "#core/platform/errors.ts";
import { shellWord } from "#core/shell/word.ts";
import { type Remote, type RemoteConfig, withoutPassword } from "./remote.ts";

export interface PushTarget {
  remote: Remote;
  /** The branch's name there. */
  branch: string;
}

const HEADS = "refs/heads/";

/** It follows git-push(1). Where git would want to be told the name, the branch keeps its own. */
export function pushTargetOf(config: RemoteConfig, branch: string): PushTarget | undefined {
  const name = pushRemoteOf(config, branch);
  if (!name) return undefined;
  const remote = config.remotes.find((each) => each.name === name);
  if (!remote && !/^(?!-).*[:/]/.test(name))
    throw new HandoverError(
      `Git is set to push ${branch} to "${name}", which is no remote. \`git config ${shellWord(`branch.${branch}.pushRemote`)} REMOTE\` names another.`,
    );
  const ref = pushedRef(config, name, branch);
  if (ref.startsWith("refs/") && !ref.startsWith(HEADS))
    throw new HandoverError(
      `Git is set to push ${branch} to ${ref}, and a pull request needs a branch. Change remote.${withoutPassword(name)}.push or branch.${branch}.merge in git's settings.`,
    );
  return { remote: remote ?? { name, url: name }, branch: ref.replace(HEADS, "") };
}

function pushRemoteOf({ remotes, get, getAll }: RemoteConfig, branch: string): string | undefined {
  const chosen = get(`branch.${branch}.pushremote`) ?? get("remote.pushdefault");
  if (chosen) return chosen;
  const usual = (remotes.length === 1 ? remotes[0] : remotes.find(({ name }) => name === "origin"))?.name;
  const [tracked, merge] = [get(`branch.${branch}.remote`), get(`branch.${branch}.merge`)];
  // "." is this clone: the branch was made from a local one.
  if (!tracked || tracked === ".") return usual;
  const gitRefuses =
    (get("push.default") ?? "simple") === "simple" &&
    getAll(`remote.${tracked}.push`).length === 0 &&
    merge !== undefined &&
    merge !== HEADS + branch;
  if (!gitRefuses || !usual || tracked === usual) return tracked;
  // The branch only started from there, as after `git switch -c fix upstream/main`.
  if (tracked === "upstream") return usual;
  const shown = withoutPassword(tracked);
  throw new HandoverError(
    `Git does not say whether ${branch} goes to ${shown} or to ${usual}, since it follows ${merge.replace(HEADS, "")} of ${shown}. \`git config ${shellWord(`branch.${branch}.pushRemote`)} REMOTE\` settles that.`,
  );
}

function pushedRef({ get, getAll }: RemoteConfig, remote: string, branch: string): string {
  const [mapped] = getAll(`remote.${remote}.push`).flatMap((refspec) => mapBranch(refspec, branch) ?? []);
  const followsUpstream =
    ["upstream", "tracking"].includes(get("push.default") ?? "") && get(`branch.${branch}.remote`) === remote;
  return mapped ?? (followsUpstream ? get(`branch.${branch}.merge`) : undefined) ?? HEADS + branch;
}

/** A refspec's `+` is dropped, since nothing is pushed by force. */
function mapBranch(refspec: string, branch: string): string | undefined {
  const ref = HEADS + branch;
  const [source = "", destination] = refspec.replace(/^\+/, "").split(":");
  if (["HEAD", "@", branch, ref].includes(source)) return destination || ref;
  const [before = "", after] = source.split("*");
  if (after === undefined || !ref.startsWith(before) || !ref.slice(before.length).endsWith(after)) return undefined;
  return (destination || source).replace("*", () => ref.slice(before.length, ref.length - after.length));
}
