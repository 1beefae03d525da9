import { readCitation } from "#core/document/citation.ts";
import type { Entry } from "#core/document/entries.ts";
import type { Standing } from "#core/document/view.ts";
import { orLog } from "#core/platform/log.ts";
import type { Project } from "#core/project/project.ts";
import { ProjectFiles } from "#core/project/project-files.ts";
import { projectState } from "#core/state/store.ts";
import manifest from "../../../plugin.json" with { type: "json" };

interface Stored {
  /** Another release may judge the same code otherwise. */
  release: string;
  standings: Record<string, Standing>;
}

/**
 * How each entry stands. As with git's index, a file whose size and times are as they were is not read
 * again, so `examine` gets only the entries that are new or whose files were touched.
 */
export async function cachedStandings(
  project: Project,
  entries: readonly Entry[],
  examine: (entries: Entry[]) => Promise<Standing[]>,
): Promise<Map<Entry, Standing | undefined>> {
  const cache = projectState<Stored>(project, "standings");
  const stored = await orLog("reading a cache", () => cache.read());
  const known = (stored?.release === manifest.version && stored.standings) || {};
  const disk = new ProjectFiles(project);
  const rows = entries.map((entry) => {
    const key = keyOf(entry, disk);
    return { entry, key, standing: key ? known[key] : undefined };
  });

  const unknown = rows.filter(({ standing }) => !standing);
  const examined = await examine(unknown.map(({ entry }) => entry));
  for (const [index, row] of unknown.entries()) row.standing = examined[index];

  if (unknown.some(({ key }) => key)) {
    const standings = Object.fromEntries(
      rows.flatMap(({ key, standing }) => (key && standing ? [[key, standing]] : [])),
    );
    await orLog("writing a cache", () => cache.write({ release: manifest.version, standings }));
  }
  return new Map(rows.map(({ entry, standing }) => [entry, standing]));
}

/** All that a standing depends on. An entry whose file is gone has no key, since any file may be its new home. */
function keyOf({ meta: { cite = [], anchor = [] } }: Entry, disk: ProjectFiles): string | undefined {
  const stamps = cite.map((citation) => disk.stamp(readCitation(citation).file));
  return stamps.includes(undefined) ? undefined : cite.concat(anchor, stamps.join()).join("\n");
}
