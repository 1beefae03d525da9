import { readView } from "../operations/document-file.ts";
import { renderInstructions } from "../reports/brief.ts";
import type { Check } from "./protocol.ts";

/** What a session is told at its start does not reach its subagents. */
export const instructSubagent: Check = ({ caller }) => {
  const view = readView(caller.project);
  return view?.instructions.length ? { context: renderInstructions(view) } : undefined;
};
