import { shortHash } from "#core/platform/hash.ts";
import type { Caller } from "#core/project/caller.ts";
import { type Project, projectPath } from "#core/project/project.ts";
import { MAX_SOURCE_BYTES } from "#core/project/project-files.ts";
import { readSessionRecord, updateSessionRecord } from "#core/session/records.ts";
import type { JsonObject } from "#core/text/json.ts";
import { patchOf } from "#core/transcript/patches.ts";
import { detect } from "./detector/detect.ts";
import type { Finding } from "./detector/kinds.ts";
import { witnessFor } from "./testimony.ts";
import { withoutAccepted } from "./tracked.ts";

const MAX_NOTED = 200;

const markOf = ({ file, kind, text }: Finding): string => shortHash([file, kind, text].join("\n"), 10);

/** The suppressions that one call of an edit tool added. */
export async function suppressedByEdit(caller: Caller, input: JsonObject, details: JsonObject): Promise<Finding[]> {
  const { project, session } = caller;
  const patch = patchOf(input, details);
  const path = patch && projectPath(project, patch.path);
  if (!path || patch.after.length > MAX_SOURCE_BYTES) return [];
  const detected = await detect([{ ...patch, path }], witnessFor(caller, path));
  const findings = withoutAccepted(
    project,
    detected.filter(({ tier }) => tier === "likely"),
    [],
  );
  if (session && findings.length > 0) {
    const { noted = [] } = readSessionRecord(project, session);
    updateSessionRecord(project, session, { noted: [...noted, ...findings.map(markOf)].slice(-MAX_NOTED) });
  }
  return findings;
}

/** What was `likely` in its own edit stays so, however large the session's change has grown around it. */
export function asNoted(project: Project, session: string | undefined, findings: readonly Finding[]): Finding[] {
  const noted = new Set(session && readSessionRecord(project, session).noted);
  return findings.map((finding) => (noted.has(markOf(finding)) ? { ...finding, tier: "likely" } : finding));
}
