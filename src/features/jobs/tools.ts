import * as z from "zod";
import { defineTool, type Tool } from "#core/entries/tool.ts";
import { requireAsked } from "#core/entries/users-own.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import { clientOf } from "#core/session/clients.ts";
import { lines } from "#core/text/text.ts";
import { Board, type Listed } from "#core/work/board.ts";
import { claimJob, endJob, releaseJob, requireProcess } from "./claims.ts";
import { importIssues, renderImported } from "./issues.ts";
import { addJobs, addNote, changeJob, jobFields, newJob } from "./plan.ts";
import { renderAdded, renderChanged, renderClaimed, renderList, renderShown } from "./report.ts";
import { claimAcrossClones } from "./sync/claim.ts";
import { renderSynced } from "./sync/command.ts";
import { syncBoard } from "./sync/sync.ts";

const schema = z.object({
  action: z
    .enum(["list", "show", "add", "import", "edit", "claim", "note", "release", "done", "drop", "sync"])
    .describe("import adds several. claim takes the next ready job if no id is given, and answers with its brief"),
  id: z.string().optional(),
  ready: z.boolean().optional().describe("list: only what can be claimed"),
  text: z.string().optional().describe("note: for whoever comes after"),
  jobs: z.array(newJob).optional().describe("For import"),
  issues: z.boolean().optional().describe("import: the forge's open issues"),
  sync: z.boolean().optional().describe("claim: across clones, by a push"),
  ...jobFields.shape,
});

const MAX_LISTED = 100;

async function run(
  { action, id, ready = false, text, jobs, issues, sync, ...fields }: z.output<typeof schema>,
  caller: Caller,
): Promise<string> {
  const board = new Board(caller.project);
  if (action === "list") {
    const all = board.list().filter((job) => (ready ? job.ready : true));
    const isOver = ({ status }: Listed) => Number(status === "done" || status === "dropped");
    const shown = all.sort((a, b) => isOver(a) - isOver(b)).slice(0, MAX_LISTED);
    return lines(
      renderList(shown, ready),
      all.length > MAX_LISTED && `And ${all.length - MAX_LISTED} more.`,
      ...[...board.problems.values()].slice(0, 10),
    );
  }
  if (action === "sync" || sync) requireAsked(caller, action === "claim" ? `job claim ${id ?? ""} --sync` : "sync");
  if (action === "sync") return renderSynced(await syncBoard(caller));
  if (action === "import" && issues) return renderImported(await importIssues(caller));
  if (action === "add" || action === "import") return renderAdded(await addJobs(caller, jobs ?? [{ ...fields, id }]));
  // A client that keeps no file of its own is the one that started this server.
  if (action === "claim")
    return renderClaimed(
      caller,
      await (sync ? claimAcrossClones : claimJob)(caller, id, clientOf(caller) ?? requireProcess(process.ppid)),
    );
  if (!id) throw new HandoverError(`The action ${action} needs the job's id.`);
  switch (action) {
    case "show":
      return renderShown(board, board.listed(board.require(id)));
    case "edit":
      return renderChanged("Edited", await changeJob(caller, id, fields));
    case "note":
      return renderChanged("Noted on", await addNote(caller, id, text));
    case "release":
      if (text) await addNote(caller, id, text);
      return renderChanged("Released", await releaseJob(caller, id));
    case "done":
      return renderChanged("Finished", await endJob(caller, id, "done"));
    case "drop":
      return renderChanged("Dropped", await endJob(caller, id, "dropped"));
  }
}

export const JOB_TOOL: Tool = defineTool({
  name: "job",
  description:
    "The board of jobs that all sessions of this repository share: split a plan into jobs, claim one, leave notes, finish it",
  readOnly: false,
  schema,
  run,
});
