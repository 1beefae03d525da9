import { Argument, type Command } from "commander";
import { command } from "#core/entries/command.ts";
import { answer, caller, here, type JsonOption } from "#core/entries/terminal.ts";
import { lines } from "#core/text/text.ts";
import { hintForUser, renderReviewReport, renderReviewStatus, summariseReviews } from "./report.ts";
import { abort, beginPlan, planStep, type Reviewer, type ReviewState, reviewState } from "./steps.ts";

/** If the agent runs one of the user's commands, a hook has asked the user first. */
const user = async (): Promise<Reviewer> => ({ ...(await caller()), isUser: true });

function show(state: ReviewState, options: JsonOption): void {
  answer(options, summariseReviews(state), () => lines(renderReviewStatus(state), hintForUser(state)));
}

export function addReviewCommands(program: Command): void {
  program.commandsGroup("A second opinion:");
  const review = program.command("review").description("start, inspect, approve or abort a review");

  command(review, "start", "deny edits in this working tree until a plan for the task is approved")
    .argument("<task...>", "what is to be done")
    .action(async (task: string[], options: JsonOption) =>
      show(await beginPlan(await user(), task.join(" ")), options),
    );

  command(review, "status", "show the state, and what may be done next").action(async (options: JsonOption) =>
    show(await reviewState(here()), options),
  );

  command(review, "note", "add a note to both briefs; after five rounds it allows five more")
    .argument("<text...>", "your words")
    .action(async (text: string[], options: JsonOption) =>
      show(await planStep(await user(), { type: "note", text: text.join(" ") }), options),
    );

  command(review, "approve", "approve the plan by hand").action(async (options: JsonOption) =>
    show(await planStep(await user(), { type: "approve" }), options),
  );

  command(review, "done", "close an approved plan's task").action(async (options: JsonOption) =>
    show(await planStep(await user(), { type: "done" }), options),
  );

  command(review, "abort", "end a review")
    .addArgument(new Argument("[kind]", "which one (default: the plan's, if it is open)").choices(["plan", "code"]))
    .action(async (kind: "plan" | "code" | undefined, options: JsonOption) =>
      show(await abort(await user(), kind), options),
    );

  command(review, "report", "print Markdown for a pull request").action(async (options: JsonOption) => {
    const markdown = renderReviewReport(await reviewState(here()));
    answer(options, { markdown }, () => markdown);
  });
}
