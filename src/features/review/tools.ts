import * as z from "zod";
import { defineTool, type Tool } from "#core/entries/tool.ts";
import type { Caller } from "#core/project/caller.ts";
import { briefing } from "./briefing.ts";
import { renderBriefing } from "./briefing-report.ts";
import { ROLES } from "./machine/next.ts";
import { insist } from "./machine/step.ts";
import { MAX_TEXT, type Submission, submissionSchema } from "./machine/submission.ts";
import { renderReviewStatus, renderSubmitted } from "./report.ts";
import { abort, beginCode, beginPlan, codeStep, planStep, type ReviewState, reviewState } from "./steps.ts";

const controlSchema = z.object({
  action: z
    .enum(["status", "vet-plan", "vet-code", "note", "done", "recheck", "rollback", "approve", "abort"])
    .describe("approve and abort ask the user"),
  text: z
    .string()
    .max(MAX_TEXT)
    .optional()
    .describe(
      "vet-plan: the task. vet-code: a path or git revision, if any. note: the user's words. abort: plan or code",
    ),
  mode: z.enum(["standard", "fast", "single"]).default("standard").describe("For vet-code"),
});

function control({ action, text, mode }: z.output<typeof controlSchema>, caller: Caller): Promise<ReviewState> {
  // The hook that stamped this call also asked the user, and the call runs only if they agreed.
  const asUser = { ...caller, isUser: caller.isStamped };
  switch (action) {
    case "status":
      return reviewState(caller.project);
    case "vet-plan":
      return beginPlan(caller, text ?? "");
    case "vet-code":
      return beginCode(caller, text, mode);
    case "note":
      insist(text?.trim(), "A note needs its text.");
      return planStep(caller, { type: "note", text: text ?? "" });
    case "done":
      return planStep(caller, { type: action });
    case "recheck":
    case "rollback":
      return codeStep(caller, { type: action });
    case "approve":
      return planStep(asUser, { type: action });
    case "abort":
      return abort(asUser, text === "plan" || text === "code" ? text : undefined);
  }
}

function submit(submission: Submission, caller: Caller): Promise<ReviewState> {
  const { worker, reviewer, verifier, critic } = submission;
  insist(Object.keys(submission).length === 1, `Give exactly one of ${ROLES.join(", ")}: the one that is your role.`);
  if (worker) return planStep(caller, { type: "propose", text: worker.proposal, citations: worker.citations });
  if (reviewer)
    return planStep(caller, { type: "judge", approved: reviewer.verdict === "APPROVED", reasons: reviewer.reasons });
  if (verifier) return codeStep(caller, { type: "verify", ...verifier });
  return codeStep(caller, { type: "rule", rulings: [], reexamine: [], ...critic });
}

export const REVIEW_TOOLS: Tool[] = [
  defineTool({
    name: "review",
    description: "Start a review of a plan or of code, see its state, or move it on",
    readOnly: false,
    schema: controlSchema,
    run: async (input, caller) => renderReviewStatus(await control(input, caller)),
  }),
  defineTool({
    name: "review_brief",
    description: "For a review's subagent: all that its turn needs",
    readOnly: true,
    schema: z.object({ role: z.enum(ROLES) }),
    run: async ({ role }, { project }) => renderBriefing(await briefing(project, role)),
  }),
  defineTool({
    name: "review_submit",
    description: "For a review's subagent: hand in its turn, under the key that is its role",
    readOnly: false,
    schema: submissionSchema,
    run: async (submission, caller) => renderSubmitted(await submit(submission, caller), caller.agent !== undefined),
  }),
];
