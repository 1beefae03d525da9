// A remote's board that doesn't follow from the agreed commit: it was deleted, started anew or put back, or this
// clone has lost its record. Either side may then have the older text, so each job gets a base of its own.

import { readBlobs } from "#core/git/objects.ts";
import type { Board } from "#core/work/board.ts";
import { markOfJob } from "./marks.ts";
import { changedJobs, type Incoming } from "./ref.ts";
import { restoreOpenJobs } from "./send.ts";
import type { Agreed } from "./state.ts";
import { compareVersions, DELETED, versionsAt, withVersions } from "./versions.ts";

export interface Rejoined {
  /** Every job of either side. */
  changes: Incoming[];
  unsent: Record<string, string[]>;
}

export async function rejoin(board: Board, agreed: Agreed, commit: string | undefined): Promise<Rejoined> {
  const { root } = board.project;
  const listed = commit ? await changedJobs(root, undefined, commit) : [];
  if (!agreed.commit && !agreed.unsent && board.ids().length === 0) return { changes: listed, unsent: {} };
  const [known, remote] = await Promise.all([versionsAt(root, agreed.commit), versionsAt(root, commit)]);
  const local = withVersions(known, agreed.unsent);
  for (const id of await restoreOpenJobs(board, agreed, new Set(board.ids()))) {
    const versions = local.get(id);
    if (versions && versions.at(-1) !== DELETED) versions.push(DELETED);
  }

  const texts = new Map(listed.map(({ id, theirs }) => [id, theirs]));
  const jobs = [...new Set([...texts.keys(), ...local.keys()])].map((id) => {
    const [ours = [], theirs = []] = [local.get(id), remote.get(id)];
    const { shared, own } = compareVersions(ours, theirs);
    const isAhead = own.length > 0 && shared.length === theirs.length;
    const candidates = isAhead ? [] : shared.length > 0 ? shared : ours.length > 0 ? ours : theirs;
    return { id, ours, shared, own, isAhead, candidates };
  });
  const stored = await readVersions(
    root,
    jobs.flatMap(({ candidates }) => candidates),
  );
  const changes = jobs.map(({ id, ours, shared, isAhead, candidates }): Incoming => {
    const theirs = texts.get(id);
    const bases = candidates.filter((version) => stored.has(version)).map((version) => stored.get(version));
    if (isAhead) return { id, base: theirs, theirs };
    if (shared.length > 0) return { id, base: bases.at(-1), theirs };
    // An earlier release starts the ref anew without the versions.
    if (ours.length > 0) return { id, base: nearest(bases, theirs), theirs, isGuess: true };
    // With no record, a file is unchanged if the remote once had it, or if it is as it was agreed.
    const own = board.textOf(id);
    return {
      id,
      base: own !== undefined && (bases.includes(own) || markOfJob(own) === agreed.marks[id]) ? own : undefined,
      theirs,
    };
  });
  return {
    changes,
    unsent: Object.fromEntries(jobs.flatMap(({ id, ours, own }) => (own.length > 0 ? [[id, ours]] : []))),
  };
}

/** The texts of those that this clone has. */
async function readVersions(root: string, all: string[]): Promise<Map<string, string | undefined>> {
  const versions = [...new Set(all)];
  const blobs = await readBlobs(root, versions);
  const texts = new Map<string, string | undefined>([[DELETED, undefined]]);
  for (const [index, version] of versions.entries()) if (blobs[index]) texts.set(version, blobs[index].toString());
  return texts;
}

/** The one that differs from `text` in the fewest lines, and of several the last. */
function nearest(versions: (string | undefined)[], text = ""): string | undefined {
  const lines = text.split("\n");
  const distances = versions.map((version = "") => {
    const { shared, own } = compareVersions(version.split("\n"), lines);
    return own.length + lines.length - shared.length;
  });
  return versions[distances.lastIndexOf(Math.min(...distances))];
}
