import type { JsonObject } from "../../platform/json.ts";
import { projectPath } from "../../platform/project.ts";
import { MAX_SOURCE_BYTES } from "../../platform/project-files.ts";
import { detect } from "../../suppression/detect.ts";
import type { Finding } from "../../suppression/kinds.ts";
import { patchOf } from "../../transcript/patches.ts";
import type { Caller } from "../caller.ts";
import { witnessFor } from "./testimony.ts";
import { withoutAccepted } from "./tracked.ts";

/** The suppressions that one call of an edit tool added. */
export async function suppressedByEdit(caller: Caller, input: JsonObject, details: JsonObject): Promise<Finding[]> {
  const { project } = caller;
  const patch = patchOf(input, details);
  const path = patch && projectPath(project, patch.path);
  if (!path || patch.after.length > MAX_SOURCE_BYTES) return [];
  return withoutAccepted(
    project,
    (await detect([{ ...patch, path }], witnessFor(caller, path))).filter(({ tier }) => tier === "likely"),
    [],
  );
}
