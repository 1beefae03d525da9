import type { Glimpse } from "#core/digest/digest.ts";
import { statIfExists } from "#core/files/read.ts";
import type { Project } from "#core/project/project.ts";
import { groupBy } from "#core/text/lists.ts";
import { compareTimes } from "#core/text/units.ts";
import { readSessionRecord } from "./records.ts";

interface Relative extends Glimpse {
  id: string;
  path: string;
}

/**
 * For each fork among these sessions, the one that it was copied from. A fork repeats its source's records with their
 * ids, so the sessions that start with the same record are one family, and the eldest is the source.
 */
export function forkSources<T extends Relative>(project: Project, sessions: readonly T[]): Map<T, T> {
  const families = groupBy(sessions, ({ firstRecord, id }) => firstRecord ?? id);
  const birthOf = ({ id, path }: T) => {
    const stats = statIfExists(path);
    return Date.parse(readSessionRecord(project, id).startedAt ?? "") || stats?.birthtimeMs || (stats?.mtimeMs ?? 0);
  };
  return new Map(
    [...families.values()].flatMap((family) => {
      const [source, ...forks] =
        family.length > 1 ? family.sort((a, b) => birthOf(a) - birthOf(b) || compareTimes(a.endedAt, b.endedAt)) : [];
      return source ? forks.map((fork): [T, T] => [fork, source]) : [];
    }),
  );
}

/** A filter that passes what it has not seen yet. Given the sources before their forks, it credits shared history to the source. */
export function firstSight(): (when: string, what: string) => boolean {
  const seen = new Set<string>();
  return (when, what) => seen.size < seen.add(`${when} ${what}`).size;
}
