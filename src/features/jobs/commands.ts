import { Argument, type Command, Option } from "commander";
import { command, wholeNumber } from "#core/entries/command.ts";
import { answer, caller, here, type JsonOption, print } from "#core/entries/terminal.ts";
import { runBundle } from "#core/platform/plugin.ts";
import { readStdin } from "#core/platform/stdin.ts";
import { clientOf } from "#core/session/clients.ts";
import { present } from "#core/text/text.ts";
import { MB } from "#core/text/units.ts";
import { parseLenientJson } from "#core/text/validate.ts";
import { Board, type Listed } from "#core/work/board.ts";
import { PRIORITIES } from "#core/work/job.ts";
import { claimJob, endJob, releaseJob, requireProcess } from "./claims.ts";
import { importIssues, renderImported } from "./issues.ts";
import { printJobs } from "./list-command.ts";
import { addJobs, addNote, changeJob } from "./plan.ts";
import { renderAdded, renderChanged, renderClaimed, renderShown } from "./report.ts";
import { renderStarted, type Started, startJob } from "./start.ts";
import { claimAcrossClones } from "./sync/claim.ts";
import { printSync } from "./sync/command.ts";
import { renderBoard, viewBoard } from "./view/rows.ts";

const MAX_IMPORT_BYTES = 16 * MB;

function withFields(parent: Command): Command {
  return parent
    .option("--description <text>", "what is to be done")
    .option("--criteria <text...>", "acceptance criteria")
    .option("--after <id...>", "the jobs that it waits for")
    .option("--priority <priority>", PRIORITIES.join(", "))
    .option("--milestone <name>", "what it is grouped under")
    .option("--paths <glob...>", "the files that it will change")
    .option("--role <agent>", "the agent definition that its session is briefed with")
    .option("--base <branch>", "the branch that its work is for (default: the one that `job start` starts from)");
}

type Fields = JsonOption & { after?: string[] };

/** An empty value empties a list, and ids may be given with commas. */
function fieldsOf({ json, after, ...fields }: Fields): object {
  return { ...fields, after: after?.flatMap((ids) => present(...ids.split(","))) };
}

function changed(options: JsonOption, verb: string, job: Listed): void {
  answer(options, job, () => renderChanged(verb, job));
}

export function addJobCommands(program: Command): void {
  program.commandsGroup("Several sessions:");
  const job = program.command("job").description("add, claim and finish the jobs that all worktrees share");
  const onJob = (name: string, description: string) => command(job, name, description).argument("<id>", "the job's id");

  withFields(command(job, "add", "add a job").argument("<subject...>", "what it is, in a line")).action(
    async (words: string[], options: Fields) => {
      const added = await addJobs(await caller(), [{ ...fieldsOf(options), subject: words.join(" ") }]);
      answer(options, added[0], () => renderAdded(added));
    },
  );

  command(job, "import", "add all the jobs of a JSON array or none, or the forge's open issues")
    .addArgument(new Argument("[source]", "- for stdin").choices(["-"]))
    .option("--issues", "a job for each open issue that has none, through gh, glab or tea")
    .action(async (source: string | undefined, options: JsonOption & { issues?: boolean }, self: Command) => {
      if (Boolean(source) === Boolean(options.issues))
        self.error("error: give - for a JSON array on stdin, or --issues");
      if (options.issues) {
        const imported = await importIssues(await caller());
        return answer(options, imported.added, () => renderImported(imported));
      }
      const added = await addJobs(
        await caller(),
        parseLenientJson(await readStdin("The list of jobs", MAX_IMPORT_BYTES), "The list of jobs"),
      );
      answer(options, added, () => renderAdded(added));
    });

  command(job, "list", "list the jobs, most urgent first")
    .option("--ready", "only those that are open and wait for no other")
    .action(printJobs);

  onJob("show", "print a job with its history").action(async (id: string, options: JsonOption) => {
    const board = new Board(here());
    const shown = board.listed(board.require(id));
    const text = await renderShown(board, shown);
    answer(options, { ...shown, file: board.pathOf(id), history: await board.history(id) }, () => text);
  });

  withFields(onJob("edit", "change a job's fields").option("--subject <text>", "what it is, in a line"))
    .option("--reopen", "make a job that is done or dropped open again")
    .action(async (id: string, { reopen, ...options }: Fields & { reopen?: boolean }) =>
      changed(options, "Edited", await changeJob(await caller(), id, fieldsOf(options), { reopen })),
    );

  command(job, "claim", "take a job, for as long as a process lives")
    .argument("[id]", "the job's id (default: the most urgent that is ready)")
    .option("--pid <n>", "that process (default: the calling client, or else the parent shell)", wholeNumber)
    .option("--sync", "sync first, and push the claim, so that it has one winner across clones")
    .addOption(new Option("--take", "take it from another clone").implies({ sync: true }))
    .action(async (id: string | undefined, options: JsonOption & { pid?: number; sync?: boolean; take?: boolean }) => {
      const owner = (!options.pid && clientOf(await caller())) || requireProcess(options.pid ?? process.ppid);
      const claimed = await (options.sync
        ? claimAcrossClones(await caller(), id, owner, options.take)
        : claimJob(await caller(), id, owner));
      const brief = await renderClaimed(await caller(), claimed);
      answer(options, { ...claimed, brief }, () => brief);
    });

  onJob("note", "leave a note for whoever comes after")
    .argument("<text...>", "the note")
    .action(async (id: string, words: string[], options: JsonOption) =>
      changed(options, "Noted on", await addNote(await caller(), id, words.join(" "))),
    );

  onJob("release", "end a claim, so that the job is open again").action(async (id: string, options: JsonOption) =>
    changed(options, "Released", await releaseJob(await caller(), id)),
  );

  onJob("done", "mark a job as done; nothing is committed").action(async (id: string, options: JsonOption) =>
    changed(options, "Finished", await endJob(await caller(), id, "done")),
  );

  onJob("drop", "give a job up; those after it no longer wait").action(async (id: string, options: JsonOption) =>
    changed(options, "Dropped", await endJob(await caller(), id, "dropped")),
  );

  onJob("start", "open a session on a job, in a worktree of its own, from the local HEAD")
    .option("--bg", "as a background session")
    .action(async (id: string, options: JsonOption & { bg?: boolean }) => {
      const announce = (started: Started) => !options.json && print(renderStarted(started));
      const started = await startJob(await caller(), id, Boolean(options.bg), announce);
      answer(options, started, () =>
        options.bg ? "It runs in the background. `handover board` shows it, and `claude agents` opens it." : "",
      );
    });

  command(program, "sync", "exchange the jobs and claims with the remote").action(printSync);

  command(program, "board", "watch the jobs and their sessions; piped, print them once").action(
    async (options: JsonOption) => {
      if (!options.json && process.stdout.isTTY && process.stdin.isTTY) return runBundle("board");
      const view = await viewBoard(here());
      answer(options, view.jobs, () =>
        renderBoard(view)
          .map(({ text }) => text)
          .join("\n"),
      );
    },
  );
}
