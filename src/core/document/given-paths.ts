import { join } from "node:path";
import type { Caller } from "#core/project/caller.ts";
import { projectPath, statInProject } from "#core/project/project.ts";
import type { Change } from "./change.ts";
import { readCitation, writeCitation } from "./citation.ts";

/** Paths count from the root. A file that is not there, but is in the caller's folder, was meant from that. */
export function citationFromRoot({ project, cwd }: Caller, given: string): string {
  const exists = (name: string) => statInProject(project, name);
  const citation = readCitation(given);
  const file = cwd && citation.file && !exists(citation.file) && projectPath(project, join(cwd, citation.file));
  return file && exists(file) ? writeCitation({ ...citation, file }) : given;
}

export function withPathsFromRoot(caller: Caller, change: Change): Change {
  const fromRoot = (given: string) => citationFromRoot(caller, given);
  const cited = <Item extends { files?: string[] }>(item: Item) => ({ ...item, files: item.files?.map(fromRoot) });
  const { learnings, deadEnds, suppressed, fileNotes } = change;
  return {
    ...change,
    learnings: learnings?.map(cited),
    deadEnds: deadEnds?.map(cited),
    suppressed: suppressed?.map((item) => ({ ...item, location: item.location && fromRoot(item.location) })),
    fileNotes: fileNotes && Object.fromEntries(Object.entries(fileNotes).map(([path, note]) => [fromRoot(path), note])),
  };
}
