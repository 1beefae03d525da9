import * as z from "zod";
import { defineTool, type Tool } from "#core/entries/tool.ts";
import type { Caller } from "#core/project/caller.ts";
import { KB } from "#core/text/units.ts";
import { briefing } from "./briefing.ts";
import { renderBriefing } from "./briefing-report.ts";
import { CATEGORIES, SEVERITIES } from "./machine/finding.ts";
import { ROLES } from "./machine/next.ts";
import { insist } from "./machine/step.ts";
import { renderReviewStatus, renderSubmitted } from "./report.ts";
import {
  abort,
  actorOf,
  beginCode,
  beginPlan,
  codeStep,
  planStep,
  type Reviewer,
  type ReviewState,
  reviewState,
} from "./steps.ts";

const text = z
  .string()
  .trim()
  .min(1)
  .max(24 * KB);
const remark = z.object({ id: text, reason: text });
const claim = z.object({
  category: z.enum(CATEGORIES),
  severity: z.enum(SEVERITIES),
  location: text.describe("file:line"),
  evidence: text.describe("The code, quoted exactly"),
  problem: text.describe("What goes wrong, and when"),
  fix: text.optional(),
});

const controlSchema = z.object({
  action: z
    .enum(["status", "vet-plan", "vet-code", "note", "done", "recheck", "rollback", "approve", "abort"])
    .describe("approve and abort ask the user"),
  text: z
    .string()
    .max(24 * KB)
    .optional()
    .describe(
      "vet-plan: the task. vet-code: a path or git revision, if any. note: the user's words. abort: plan or code",
    ),
  mode: z.enum(["standard", "fast", "single"]).default("standard").describe("For vet-code"),
});

function control({ action, text: given, mode }: z.output<typeof controlSchema>, caller: Caller): Promise<ReviewState> {
  const who: Reviewer = { ...caller, by: actorOf(caller) };
  // The hook that stamped this call also asked the user, and the call runs only if they agreed.
  const asUser: Reviewer = caller.isStamped ? { ...who, by: "user" } : who;
  switch (action) {
    case "status":
      return reviewState(caller.project);
    case "vet-plan":
      return beginPlan(who, given ?? "");
    case "vet-code":
      return beginCode(who, given, mode);
    case "note":
      insist(given?.trim(), "A note needs its text.");
      return planStep(who, { type: "note", text: given ?? "" });
    case "done":
      return planStep(who, { type: action });
    case "recheck":
    case "rollback":
      return codeStep(who, { type: action });
    case "approve":
      return planStep(asUser, { type: action });
    case "abort":
      return abort(asUser, given === "plan" || given === "code" ? given : undefined);
  }
}

const submissionSchema = z.strictObject({
  worker: z
    .object({
      proposal: text,
      citations: z.array(text).default([]).describe("file:line for each claim about the code"),
    })
    .optional(),
  reviewer: z.object({ verdict: z.enum(["APPROVED", "NEEDS_WORK"]), reasons: text }).optional(),
  verifier: z
    .object({
      findings: z.array(claim).max(50).default([]).describe("New ones only"),
      examined: z
        .partialRecord(z.enum(CATEGORIES), text)
        .default({})
        .describe("For each category, what you examined and found clean"),
      uphold: z.array(remark).default([]).describe("Challenged findings that you stand by; the others are dismissed"),
      resolve: z.array(remark).default([]).describe("Open findings that the code no longer has"),
    })
    .optional(),
  critic: z
    .object({
      rulings: z
        .array(
          remark.extend({
            ruling: z.enum(["valid", "invalid", "partial"]),
            severity: z.enum(SEVERITIES).optional().describe("If it should be another"),
            mergeInto: text.optional().describe("The id of the finding that it repeats"),
            splitInto: z.array(claim).min(2).optional(),
          }),
        )
        .default([]),
      reexamine: z.array(z.enum(CATEGORIES)).default([]).describe("Categories that were called clean on too little"),
    })
    .optional(),
});

function submit(submission: z.output<typeof submissionSchema>, caller: Caller): Promise<ReviewState> {
  const { worker, reviewer, verifier, critic } = submission;
  const who: Reviewer = { ...caller, by: actorOf(caller) };
  insist(Object.keys(submission).length === 1, `Give exactly one of ${ROLES.join(", ")}: the one that is your role.`);
  if (worker) return planStep(who, { type: "propose", text: worker.proposal, citations: worker.citations });
  if (reviewer)
    return planStep(who, { type: "judge", approved: reviewer.verdict === "APPROVED", reasons: reviewer.reasons });
  return codeStep(
    who,
    verifier ? { type: "verify", ...verifier } : { type: "rule", rulings: [], reexamine: [], ...critic },
  );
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
