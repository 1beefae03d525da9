import { entryItem, plainItems } from "#core/document/describe.ts";
import { ALL, fitPage, type Item, type Part } from "#core/text/budget.ts";
import { lines, listSome, present, shorten } from "#core/text/text.ts";
import type { Briefing } from "./briefing.ts";
import { type CodeReview, unexamined } from "./machine/code.ts";
import type { Finding } from "./machine/finding.ts";
import { passDue } from "./machine/next.ts";
import { blocksEdits, type PlanReview } from "./machine/plan.ts";
import { describeFinding } from "./machine/summary.ts";

/** The client cuts a tool's answer at about 25,000 tokens. */
const MAX_LISTS_CHARS = 20_000;
const MAX_NOTES_CHARS = 24_000;

const part = (title: string, items: Item[], keep = ALL): Part => ({ title, items, floor: 400, keep, drop: "last" });

export function renderBriefing(briefing: Briefing): string {
  const { role, root, state, instructions, deadEnds, notes, change } = briefing;
  const own =
    change && state.code ? codeBrief(briefing, state.code, change) : state.plan && planBrief(briefing, state.plan);
  const parts = [
    part("Standing instructions", instructions.map(entryItem)),
    ...(own?.parts ?? []),
    part("Dead ends from earlier sessions", deadEnds.map(entryItem), 3),
  ];
  const room = Math.floor(MAX_NOTES_CHARS / notes.length);
  const files = notes.map(({ path, text }) =>
    lines(`## ${path}`, shorten(text.trim(), room), text.length > room && "(Cut. Read the file for the rest.)"),
  );
  return present(
    `# Brief for the ${role}\nThe project is at ${root}.`,
    own?.head,
    fitPage({ head: "", parts, more: "" }, MAX_LISTS_CHARS),
    ...files,
    `Next: ${own?.job} Then call review_submit with the key "${role}".`,
  ).join("\n\n");
}

interface OwnBrief {
  /** Shown whole. */
  head: string;
  parts: Part[];
  job: string;
}

const PASS_JOBS = {
  functional: "check that the code now does what the task and the plan ask, and run its tests.",
  security: "check the finished change for security: input, secrets, permissions, injection and new dependencies.",
};

/** The reviewer gets the proposal, and nothing of how the worker came to it. */
function planBrief({ role, state }: Briefing, plan: PlanReview): OwnBrief {
  const last = plan.proposals.at(-1);
  const pass = passDue(plan, state.trees.plan);
  const shown = blocksEdits(plan) ? "The proposal" : "The plan that was implemented";
  const title = role === "worker" ? "The last proposal, which was turned down" : shown;
  const feedback = [
    ...plan.proposals.map(
      ({ text, judgment }, index) =>
        judgment && `Round ${index + 1}: ${judgment.reasons} (It proposed: ${shorten(text, 200)})`,
    ),
    ...plan.passes.map(({ reasons }) => `A pass over the code: ${reasons}`),
  ];
  const round = plan.proposals.length + Number(role === "worker");
  const job =
    role === "worker"
      ? "research the code, and propose with a file:line for each claim."
      : "check each claim in the code yourself.";
  return {
    head: lines(
      `## The task${pass ? `: ${pass} pass` : `, round ${round}`}`,
      plan.task,
      last && `\n## ${title}\n${last.text}\nCitations: ${last.citations.join(", ")}`,
    ),
    parts: [
      part("The user's notes", plainItems(plan.notes)),
      part("Earlier feedback, newest first", plainItems(present(...feedback).reverse())),
    ],
    job: pass ? PASS_JOBS[pass] : job,
  };
}

function codeBrief({ role }: Briefing, code: CodeReview, change: NonNullable<Briefing["change"]>): OwnBrief {
  const { target, findings, rounds, recheckFrom } = code;
  const withStatus = (...statuses: Finding["status"][]) =>
    findings
      .filter(({ status }) => statuses.includes(status))
      .map((finding) => ({
        text: [describeFinding(finding), `Evidence: ${finding.evidence}`, ...finding.remarks].join(" | "),
      }));
  const ripple = change.ripple.map(({ file, step, names }) => `${file} (step ${step}: ${listSome(names, 4)})`);
  const examined = Object.entries(code.examined).map(([category, what]) => `${category}: ${what}`);
  const missing = unexamined(code);
  const verify =
    recheckFrom === undefined
      ? `look for what earlier rounds missed${missing.length > 0 ? `, and examine ${missing.join(", ")}` : ""}.`
      : "check only whether each open finding is fixed, and resolve those that are.";
  return {
    head: lines(
      `## Under review: ${target.label}, round ${rounds.length + Number(role === "verifier")}`,
      target.base && `\`git diff ${target.base.slice(0, 12)}\` shows the change, but for untracked files.`,
    ),
    parts: [
      part("Waiting for your ruling", withStatus("raised")),
      part("Challenged by the critic", withStatus("challenged")),
      part("Confirmed and open", withStatus("confirmed")),
      part("Called resolved (the critic reopens one by ruling it valid)", withStatus("resolved"), 10),
      part("Files", plainItems(change.files), 50),
      part("Suppressions in the change", plainItems(change.suppressions), 10),
      part("Ripple: files that refer to it", plainItems(ripple), 20),
      part("Examined so far", plainItems(examined)),
      part("Dismissed; do not raise again", withStatus("dismissed"), 5),
    ],
    job: role === "critic" ? "read the code, and rule on each finding that waits." : verify,
  };
}
