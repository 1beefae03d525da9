// The board in git: one line of commits on one ref, each with `jobs/ID.md` and `claims.json`.
// A board that was started anew also has `versions.json`, which earlier releases pass on unread.
// A push only ever adds a commit on top of the remote's, which makes it a compare-and-swap.

import { readBlobs } from "#core/git/objects.ts";
import { FETCH_ONE, overNetwork, PUSH_ONE, type Remote } from "#core/git/remote.ts";
import { git, resolveCommit, splitNul, tryGit } from "#core/git/run.ts";
import type { Repository } from "#core/git/status.ts";
import { HandoverError, messageOf, refuseNewer } from "#core/platform/errors.ts";
import { asNumber, asObject, asString, parseObject } from "#core/text/json.ts";
import { count, oneLine, printable } from "#core/text/text.ts";
import { MINUTE, SECOND } from "#core/text/units.ts";
import { JOB_ID, MAX_JOB_BYTES } from "#core/work/board.ts";
import type { SharedClaim } from "#core/work/job.ts";

export const BOARD_REF = "refs/handover-board/jobs";
const FORMAT = 1;
const CLAIMS = "claims.json";
export const VERSIONS = "versions.json";
const PATIENCE = 2 * MINUTE;

export interface Outgoing {
  /** By id. Without a text, the job is deleted. */
  jobs: Map<string, string | undefined>;
  claims: Record<string, SharedClaim>;
  /** Only where this clone knows of versions that the remote lacks. */
  versions?: Map<string, string[]>;
}

/** The remote's commit, or `undefined` if it has no board. */
export async function fetchBoard({ root }: Repository, remote: Remote): Promise<string | undefined> {
  try {
    await git(root, [...FETCH_ONE, "--no-write-fetch-head", remote.name, `+${BOARD_REF}:${BOARD_REF}`], {
      ...overNetwork(),
      timeout: PATIENCE,
    });
  } catch (error) {
    if (/couldn't find remote ref/i.test(messageOf(error))) return undefined;
    throw new HandoverError(
      `${remote.name} can't be reached, so the board was not exchanged. Your changes stay here for the next sync.\n${messageOf(error)}`,
    );
  }
  return resolveCommit(root, BOARD_REF);
}

/** One process writes it all. `by` is in the message, so that no two clones make the same commit. */
export async function commitBoard(
  { root }: Repository,
  parent: string | undefined,
  { jobs, claims, versions }: Outgoing,
  by: string,
): Promise<string> {
  const data = (text: string) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const file = (path: string, text?: string) =>
    text === undefined ? `D ${path}\n` : `M 100644 inline ${path}\n${data(text)}`;
  const stream = [
    `reset ${BOARD_REF}\ncommit ${BOARD_REF}\nmark :1\ncommitter Handover <handover@localhost> ${Math.floor(Date.now() / SECOND)} +0000\n`,
    data(`${count(jobs.size, "job")} changed by clone ${by}`),
    parent ? `from ${parent}\n` : "",
    file(CLAIMS, `${JSON.stringify({ version: FORMAT, claims }, undefined, 1)}\n`),
    versions ? file(VERSIONS, `${JSON.stringify(Object.fromEntries(versions))}\n`) : "",
    ...[...jobs].map(([id, text]) => file(`jobs/${id}.md`, text)),
    "get-mark :1\ndone\n",
  ];
  return git(root, ["fast-import", "--quiet", "--force", "--done"], { input: stream.join("") });
}

/** Gives git's complaint if the remote did not take it. Without the lease, a deleted ref would get its history back. */
export function pushBoard(
  { root }: Repository,
  remote: Remote,
  commit: string,
  parent = "",
): Promise<string | undefined> {
  const lease = `--force-with-lease=${BOARD_REF}:${parent}`;
  const args = [...PUSH_ONE, "--recurse-submodules=no", lease, remote.name, `${commit}:${BOARD_REF}`];
  return git(root, args, { ...overNetwork(), config: ["advice.pushUpdateRejected=false"], timeout: PATIENCE }).then(
    () => undefined,
    messageOf,
  );
}

export interface Incoming {
  id: string;
  base?: string;
  theirs?: string;
  /** Nothing records that theirs came from `base`. It may even be another job. */
  isGuess?: boolean;
}

export function jobIdOf(path: string): string | undefined {
  const id = /^jobs\/(.+)\.md$/.exec(path)?.[1];
  return id && JOB_ID.test(id) ? id : undefined;
}

/** The jobs that differ between two commits. Anyone who can push wrote these, so only files with a job's name and size count. */
export async function changedJobs(root: string, from: string | undefined, to: string): Promise<Incoming[]> {
  const names = splitNul(
    await git(
      root,
      from ? ["diff-tree", "-r", "--name-only", "-z", from, to] : ["ls-tree", "-r", "--name-only", "-z", to],
    ),
  );
  const ids = names.flatMap((name) => jobIdOf(name) ?? []);
  const [bases, theirs] = await Promise.all([from ? readJobs(root, from, ids) : [], readJobs(root, to, ids)]);
  return ids.map((id, index) => ({ id, base: bases[index], theirs: theirs[index] }));
}

export async function readJobs(root: string, commit: string, ids: readonly string[]): Promise<(string | undefined)[]> {
  const blobs = await readBlobs(
    root,
    ids.map((id) => `${commit}:jobs/${id}.md`),
  );
  return blobs.map((bytes) => (bytes && bytes.length <= MAX_JOB_BYTES ? bytes.toString() : undefined));
}

export async function claimsAt({ root }: Repository, commit: string): Promise<Record<string, SharedClaim>> {
  const { version, claims } =
    parseObject((await tryGit(root, ["cat-file", "blob", `${commit}:${CLAIMS}`])) ?? "") ?? {};
  refuseNewer("The remote's board", asNumber(version), FORMAT);
  return Object.fromEntries(
    Object.entries(asObject(claims)).map(([id, claim]) => {
      const text = (key: string) => oneLine(printable(asString(asObject(claim)[key]) ?? "?"), 100);
      return [id, { clone: text("clone"), by: text("by"), host: text("host"), at: text("at") }];
    }),
  );
}
