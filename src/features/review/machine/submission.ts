// What a subagent hands in. Hooks import only its types, and so do without zod.

import * as z from "zod";
import { KB } from "#core/text/units.ts";
import { CATEGORIES, SEVERITIES } from "./finding.ts";

export const MAX_TEXT = 24 * KB;

const text = z.string().trim().min(1).max(MAX_TEXT);
const remark = z.object({ id: text, reason: text });
const claim = z.object({
  category: z.enum(CATEGORIES),
  severity: z.enum(SEVERITIES),
  location: text.describe("file:line"),
  evidence: text.describe("The code, quoted exactly"),
  problem: text.describe("What goes wrong, and when"),
  fix: text.optional(),
});
const ruling = remark.extend({
  ruling: z.enum(["valid", "invalid", "partial"]),
  severity: z.enum(SEVERITIES).optional().describe("If it should be another"),
  mergeInto: text.optional().describe("The id of the finding that it repeats"),
  splitInto: z.array(claim).min(2).optional(),
});

const worker = z.object({
  proposal: text,
  citations: z.array(text).default([]).describe("file:line for each claim about the code"),
});
const reviewer = z.object({ verdict: z.enum(["APPROVED", "NEEDS_WORK"]), reasons: text });
const verifier = z.object({
  findings: z.array(claim).max(50).default([]).describe("New ones only"),
  examined: z
    .partialRecord(z.enum(CATEGORIES), text)
    .default({})
    .describe("For each category, what you examined and found clean"),
  uphold: z.array(remark).default([]).describe("Challenged findings that you stand by; the others are dismissed"),
  resolve: z.array(remark).default([]).describe("Open findings that the code no longer has"),
});
const critic = z.object({
  rulings: z.array(ruling).default([]),
  reexamine: z.array(z.enum(CATEGORIES)).default([]).describe("Categories that were called clean on too little"),
});

export const submissionSchema = z.strictObject({ worker, reviewer, verifier, critic }).partial();

export type Submission = z.output<typeof submissionSchema>;
export type Claim = z.output<typeof claim>;
export type Ruling = z.output<typeof ruling>;
