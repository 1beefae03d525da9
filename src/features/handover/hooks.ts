import { readView } from "#core/document/file.ts";
import type { Check } from "#core/entries/hook.ts";
import { renderInstructions } from "./brief/brief-report.ts";

/** What a session is told at its start does not reach its subagents. */
export const instructSubagent: Check = ({ caller }) => {
  const view = readView(caller.project);
  return view?.instructions.length ? { context: renderInstructions(view) } : undefined;
};
