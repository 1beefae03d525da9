import { readCitation } from "#core/document/citation.ts";
import { readView } from "#core/document/file.ts";
import { listNotes, type Note, readNote } from "#core/document/notes.ts";
import { cites, type EntryView } from "#core/document/view.ts";
import { isRepository } from "#core/git/status.ts";
import { orLog } from "#core/platform/log.ts";
import type { Project } from "#core/project/project.ts";
import { rank } from "#core/search/rank.ts";
import { present } from "#core/text/text.ts";
import { describeSuppressions } from "#features/suppression/scan.ts";
import { nextStep, type Role, rolesDue } from "./machine/next.ts";
import { insist } from "./machine/step.ts";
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
  change?: { files: string[]; suppressions: string[]; ripple: Ripple[] };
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
  const searchable = deadEnds.map((entry) => ({ entry, text: entry.text, weight: 1 }));
  const alike = rank(searchable, about.slice(0, 1000));
  return [...new Set([...citing, ...alike.map(({ entry }) => entry)])].slice(0, MAX_DEAD_ENDS);
}

async function changeUnderReview(project: Project, { code }: ReviewState): Promise<Briefing["change"]> {
  if (!code || !isRepository(project)) return undefined;
  const contents = await contentsOf(project, code.target);
  const only = code.target.path ? new Set(contents.files) : undefined;
  return {
    files: contents.files,
    suppressions: await describeSuppressions(project, code.target.base, only),
    ripple: await rippleOf(project, code.target.base, contents),
  };
}
