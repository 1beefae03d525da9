import { shortHash } from "../../platform/hash.ts";
import type { JsonObject } from "../../platform/json.ts";
import { type Project, projectPath } from "../../platform/project.ts";
import { MAX_SOURCE_BYTES } from "../../platform/project-files.ts";
import { detect } from "../../suppression/detect.ts";
import type { Finding } from "../../suppression/kinds.ts";
import { patchOf } from "../../transcript/patches.ts";
import type { Caller } from "../caller.ts";
import { readSessionRecord, updateSessionRecord } from "../session-records.ts";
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
