import { sep } from "node:path";
import type { Digest } from "#core/digest/digest.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { listSessions } from "#core/session/list.ts";
import { digestOf, ownDigest } from "#core/session/read.ts";
import { filesOf } from "#core/session/shell-changes.ts";
import { ranIn } from "#core/session/unfinished.ts";
import { compareTimes, DAY, MB } from "#core/text/units.ts";
import { type Failure, isCode, type Witness } from "./detector/witness.ts";

/** `editing` is a file that is being changed now, and is not in the transcript yet. */
export function failuresIn(project: Project, digest: Digest | undefined, editing?: string): Failure[] {
  if (!digest) return [];
  const names = (files: string[]) => filesOf(project, { ...digest, files });
  return digest.responses.map(({ command, output, named, open, at, files: changed }) => {
    const files = [...names(changed), ...(open && editing ? [editing] : [])];
    const earlier = names(
      digest.changes.flatMap((change) => (compareTimes(change.since ?? change.at, at) < 0 ? change.path : [])),
    );
    return {
      command,
      // It is quoted in a document that travels to other machines.
      output: output.replaceAll(project.root + sep, ""),
      named,
      files,
      followsChange: earlier.some((path) => isCode(path) || files.includes(path)),
    };
  });
}

/** The caller's session or, in a terminal, today's last one in this working tree. */
export function witnessFor(caller: Caller, editing?: string): Witness {
  const { project } = caller;
  return async () => {
    if (caller.session) return failuresIn(project, await ownDigest(caller), editing);
    const last = (await listSessions(caller, 3)).find((session) => ranIn(project, session));
    const isRecent = last && Date.now() - Date.parse(last.endedAt ?? "") < DAY;
    return isRecent ? failuresIn(project, await digestOf(project, last, { maxBytes: 4 * MB })) : [];
  };
}
