// The patches that Codex and OpenCode take from a model.

import type { JsonObject } from "#core/text/json.ts";
import type { Outcome, Teller } from "./dialect.ts";

export const PATCH_START = "*** Begin Patch";

/** As inputs of Edit, one for each file that it names, with a moved file under both names. */
export function editsInPatch(patch: string): JsonObject[] {
  const [, ...pieces] = patch.split(/^\*\*\* (?:(?:Add|Update|Delete) File|Move to): *(.*\S)\s*$/m);
  return pieces.flatMap((name, index): JsonObject[] =>
    index % 2 === 0 ? [editOf(name, pieces[index + 1] ?? "")] : [],
  );
}

/** From the lines of a diff. */
export function editOf(path: string, diff: string): JsonObject {
  const rows = diff.split("\n").filter((row) => !/^(?:\+\+\+|---) /.test(row));
  const side = (sign: string) =>
    rows.flatMap((row) => (row[0] === sign || row[0] === " " ? row.slice(1) : [])).join("\n");
  return { file_path: path, old_string: side("-"), new_string: side("+") };
}

export function tellEdits(teller: Teller, edits: readonly JsonObject[], outcome: Outcome, folder?: unknown): void {
  for (const edit of outcome.isError ? edits.slice(0, 1) : edits)
    teller.call("Edit", { ...edit, file_path: teller.path(edit.file_path, folder) })(outcome);
}
