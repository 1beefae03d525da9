import { basename, dirname, join, relative, resolve, sep } from "node:path";
import type { Repository } from "#core/git/status.ts";
import { upwards } from "#core/platform/paths.ts";
import { realPath } from "#core/project/project.ts";
import type { Hazard, Reach } from "#core/shell/hazards.ts";
import { matchesPattern } from "#core/shell/paths.ts";
import type { Unheld } from "./git/snapshot-selection.ts";

function covers({ files, repositories }: Reach, kind: Unheld["kind"]): boolean {
  if (kind === "submodule") return files === "all" && Boolean(repositories);
  return kind === "repository" ? Boolean(repositories) : files === "all" || files === kind;
}

/** Tells whether the hazards destroy a path. Targets are looked up by folder, so that a thousand cost no more than one. */
export function reachedBy(
  { root }: Repository,
  hazards: readonly Hazard[],
): (entry: Pick<Unheld, "path" | "kind">) => boolean {
  const byFolder = new Map<string, { reach: Reach; pattern?: string }[]>();
  for (const { reach } of hazards) {
    if (!reach) continue;
    for (const { path, pattern } of reach.targets ?? [{ path: root, pattern: undefined }]) {
      const folder = pattern === undefined ? throughFolders(path) : realPath(path);
      if (!byFolder.get(folder)?.push({ reach, pattern })) byFolder.set(folder, [{ reach, pattern }]);
    }
  }
  return ({ path, kind }) => {
    const file = resolve(root, path);
    return [...upwards(file)].some((folder) =>
      byFolder
        .get(folder)
        ?.some(
          ({ reach, pattern }) =>
            covers(reach, kind) &&
            (pattern === undefined || matchesPattern(pattern, relative(folder, file).split(sep))),
        ),
    );
  };
}

/** Removing a link leaves what it points to. */
function throughFolders(path: string): string {
  return join(realPath(dirname(path)), basename(path));
}
