import { asString, type JsonObject } from "#core/text/json.ts";

const EDIT_TOOLS = new Set(["Edit", "MultiEdit", "Write", "NotebookEdit"]);
const SHELL_TOOLS = new Set(["Bash", "PowerShell"]);

/** The file that a call is about, whether it reads or writes. */
export function pathIn(input: JsonObject): string | undefined {
  return asString(input.file_path ?? input.notebook_path);
}

/** The file that a call changes, if it is an edit. */
export function editTarget(tool: string, input: JsonObject): string | undefined {
  return EDIT_TOOLS.has(tool) ? pathIn(input) : undefined;
}

/** The command line that a call runs, if it runs one. */
export function shellLine(tool: string, input: JsonObject): string | undefined {
  return SHELL_TOOLS.has(tool) ? asString(input.command) : undefined;
}
