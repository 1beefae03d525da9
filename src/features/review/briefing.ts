import { readCitation } from "../../document/citation.ts";
import type { EntryView } from "../../document/view.ts";
import { isRepository } from "../../git/status.ts";
import { orLog } from "../../platform/log.ts";
import type { Project } from "../../platform/project.ts";
import { present } from "../../platform/text.ts";
import { nextStep, type Role, rolesDue } from "../../review/next.ts";
import { insist } from "../../review/step.ts";
import { rank } from "../../search/rank.ts";
import type { Finding } from "../../suppression/kinds.ts";
import { readView } from "../document-file.ts";
import { listNotes, type Note, readNote } from "../knowledge/notes.ts";
import { cites } from "../knowledge/reminders.ts";
import { scanSince } from "../suppressions/scan.ts";
import { withoutAccepted } from "../suppressions/tracked.ts";
import { type Ripple, rippleOf } from "./ripple.ts";
import { type ReviewState, reviewState } from "./steps.ts";
import { contentsOf } from "./target.ts";

export interface Briefing {
  role: Role;
  root: string;
  state: ReviewState;
  instructions: EntryView[];
  deadEnds: EntryView[];
  notes: Note[];
  change?: { files: string[]; suppressions: Finding[]; ripple: Ripple[] };
}

const MAX_DEAD_ENDS = 10;

/** All that a subagent with a fresh context needs for its turn. */
export async function briefing(project: Project, role: Role): Promise<Briefing> {
  const state = await reviewState(project);
  insist(rolesDue(state, state.trees).includes(role), `It is not the ${role}'s turn.\n${nextStep(state, state.trees)}`);
  const view = await orLog("reading the document", () => readView(project));
  const change = role === "verifier" || role === "critic" ? await changeUnderReview(project, state) : undefined;
  const proposal = state.plan?.proposals.at(-1);
  const files = change?.files ?? proposal?.citations.map((citation) => readCitation(citation).file) ?? [];
  const about = change ? files.slice(0, 20).join(" ") : present(state.plan?.task, proposal?.text).join(" ");
  const own = role === "worker" ? "WORKER" : "REVIEWER";
  return {
    role,
    root: project.root,
    state,
    change,
    instructions: view?.instructions ?? [],
    deadEnds: related(view?.deadEnds ?? [], files, about),
    notes: present(
      readNote(project, `.claude/${own}_CONTEXT.md`),
      readNote(project, ".claude/CODEBASE_CONTEXT.md"),
      ...listNotes(project),
    ),
  };
}

/** All of a short list. Of a long one, those that cite the files, then those that share words. */
function related(deadEnds: readonly EntryView[], files: readonly string[], about: string): EntryView[] {
  if (deadEnds.length <= MAX_DEAD_ENDS) return [...deadEnds];
  const citing = deadEnds.filter((entry) => files.some((file) => cites(entry, file)));
  const alike = rank(
    deadEnds.map((entry) => ({ entry, text: entry.text, weight: 1 })),
    about.slice(0, 1000),
  );
  return [...new Set([...citing, ...alike.map(({ entry }) => entry)])].slice(0, MAX_DEAD_ENDS);
}

async function changeUnderReview(project: Project, { code }: ReviewState): Promise<Briefing["change"]> {
  if (!code || !isRepository(project)) return undefined;
  const contents = await contentsOf(project, code.target);
  const { findings } = await scanSince(project, code.target.base, {
    only: code.target.path ? new Set(contents.files) : undefined,
  });
  return {
    files: contents.files,
    suppressions: withoutAccepted(project, findings, contents.files),
    ripple: await rippleOf(project, code.target.base, contents),
  };
}
