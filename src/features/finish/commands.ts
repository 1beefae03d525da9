import { type Command, Option } from "commander";
import { command } from "#core/entries/command.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { answer, caller, canAsk, confirm, failIf, type JsonOption } from "#core/entries/terminal.ts";
import { summarise } from "#features/handover/save-report.ts";
import { done } from "./done.ts";
import type { DoneOptions } from "./plan.ts";
import { renderDone } from "./report.ts";

export function addFinishCommands(program: Command, contributors: Contributors): void {
  command(program, "done", "finish the work as one commit, a pull request or a merge")
    .option("--summary <text>", "the commit's subject (default: the goal)")
    .option("--verify", "first run the document's verification command, and stop if it fails")
    .addOption(new Option("--pr", "push the branch, and open a pull request with gh, glab or tea").conflicts("merge"))
    .option("--update", "with --pr: first merge the base into the branch")
    .option("--merge", "merge the branch into its base, unless that would conflict")
    .option("--squash", "make the whole branch one commit on its base, your own commits included")
    .option("--no-squash", "send WIP commits that lie under your own as they are, and don't ask")
    .option("--base <branch>", "the base (default: the job's, the remote's HEAD, main or master)")
    .option("--dry-run", "say what would happen, and change nothing")
    .action(async (options: JsonOption & DoneOptions) => {
      const ended = await done(await caller(), options, contributors, canAsk(options) ? confirm : undefined);
      const { saved, work, ...rest } = ended;
      answer(options, { ...rest, ...(saved && summarise(saved.merged)), ...work }, () => renderDone(ended));
      failIf(Boolean(ended.isRefused));
    });
}
