import { existsSync } from "node:fs";
import type { FileChange } from "#core/digest/changed-files.ts";
import { readKnowledge } from "#core/document/file.ts";
import { allEntries, cites, type EntryView } from "#core/document/view.ts";
import { splitNul, tryGit } from "#core/git/run.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { projectPath } from "#core/project/project.ts";
import { firstSight } from "#core/session/forks.ts";
import { listSessions } from "#core/session/list.ts";
import { digestOf, type Progress } from "#core/session/read.ts";
import { filesOf } from "#core/session/shell-changes.ts";
import { compareTimes } from "#core/text/units.ts";
import { checkedView } from "./staleness.ts";

export interface Provenance {
  path: string;
  exists: boolean;
  /** Newest first. */
  changes: (FileChange & { session: string })[];
  entries: EntryView[];
}

/** Which sessions changed a file and at whose word, under its earlier names too. */
export async function why(caller: Caller, file: string, progress?: Progress): Promise<Provenance> {
  const { project } = caller;
  const path = projectPath(project, file);
  if (!path) throw new HandoverError(`${file} is not a file inside ${project.root}.`);
  const history =
    project.git && (await tryGit(project.root, ["log", "--follow", "--name-only", "-z", "--format=", "--", path]));
  const names = new Set([path, ...splitNul(history)]);

  const sessions = await listSessions(caller);
  const total = sessions.reduce((sum, { bytes }) => sum + bytes, 0);
  const changes: Provenance["changes"] = [];
  let done = 0;
  const isNew = firstSight();
  for (const session of [
    ...sessions.filter(({ forkedFrom }) => !forkedFrom),
    ...sessions.filter(({ forkedFrom }) => forkedFrom).reverse(),
  ]) {
    const digest = await orLog(`reading ${session.path}`, () => digestOf(project, session, { maxBytes: Infinity }));
    const own =
      digest?.changes.filter(
        ({ path, at }) =>
          names.has(filesOf(project, { ...digest, files: [path] })[0] ?? "") &&
          (at ?? "") >= (digest.continues?.at ?? "") &&
          isNew(`${session.firstRecord} ${at}`, path),
      ) ?? [];
    changes.push(...own.toReversed().map((change) => ({ session: session.id, ...change })));
    done += session.bytes;
    progress?.(done, total);
  }

  const document = readKnowledge(project);
  const entries = document ? allEntries(await checkedView(project, document)) : [];
  return {
    path,
    exists: existsSync(file),
    changes: changes.sort((a, b) => compareTimes(b.at, a.at)),
    entries: entries.filter((entry) => [...names].some((name) => cites(entry, name))),
  };
}
