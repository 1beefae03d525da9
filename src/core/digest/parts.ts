import type { Task } from "#core/document/tasks.ts";
import { bothEnds, gister } from "#core/prose/gist.ts";
import { ALL, FEW_WORDS, type Item, type Part } from "#core/text/budget.ts";
import { count, listSome, present, shorten } from "#core/text/text.ts";
import { type Digest, fromSessionFolder } from "./digest.ts";
import type { FailingCommand } from "./failures.ts";
import type { GitAction } from "./git-work.ts";
import type { Step } from "./steps.ts";
import type { UserWords } from "./user-words.ts";

/** The start of a row, with those of its marks that apply. */
function leadWith(...marks: (string | false | undefined)[]): string {
  return marks.some(Boolean) ? `- (${present(...marks).join(", ")}) ` : "- ";
}

export function taskItem({ subject, description, status }: Task): Item {
  return { lead: leadWith(status === "in_progress" && "in progress"), text: present(subject, description).join(" — ") };
}

export function describeFailure({ command, output }: FailingCommand): string {
  return present(shorten(command, 300), output).join(" → ");
}

/** The first request and the latest say most about what is wanted, so they get more room. */
export function wordsPart(all: readonly UserWords[]): Part {
  const items = all.map(({ text, source, rewound, question }, index): Item => {
    const lead = leadWith(
      rewound && "rewound",
      source === "queued" ? "queued, maybe unsent" : ["mid-turn", "correction", "answer"].includes(source) && source,
    );
    const share = index === all.length - 1 ? 6 : index === 0 || index >= all.length - 5 ? 3 : 1;
    const grown = (max: number) => FEW_WORDS + (max - FEW_WORDS) * share;
    const fit = gister(text);
    const asked = (max: number) => (question ? ` ← ${bothEnds(question, Math.max(max - text.length, max / 2))}` : "");
    return { lead, text: text + asked(ALL), fit: (max) => fit(grown(max)) + asked(grown(max)) };
  });
  return { title: "The user's words, oldest first", items, floor: 200, keep: ALL, drop: "second" };
}

export function tasksPart({ openTasks }: Digest): Part {
  return { title: "Open tasks", items: openTasks.map(taskItem), floor: 140, keep: ALL, drop: "last" };
}

export function filesPart(digest: Digest): Part {
  const items = digest.files.map((path): Item => {
    const names = new Set(digest.changes.flatMap((change) => (change.path === path && change.names) || []));
    const [text, name] = [fromSessionFolder(digest, path), baseName(path)];
    const fit = (max: number) => {
      const shown = [...names].slice(-Math.min(6, Math.floor(max / 30)));
      return max < 50 ? name : text + (shown.length > 0 ? ` (adds ${shown.join(", ")})` : "");
    };
    return { text: fit(ALL), fit };
  });
  return { title: "Files changed", items, floor: 100, keep: ALL };
}

export function failingPart(digest: Digest): Part {
  const items = digest.failing.map(({ command, output, problems, times, at = "" }) => {
    const lead = leadWith(
      times > 1 && `${times} times`,
      digest.changes.some((change) => (change.at ?? "") > at) && "not run since the last edit",
    );
    return commandItem(lead, tidy(digest, command), tidy(digest, present(output, problems).join(" | ")));
  });
  return { title: "Still failing", items, floor: 500, keep: 3 };
}

export function stepsPart(digest: Digest): Part {
  const { last, running, next, planning } = digest.steps;
  const items = present<Item>(
    ...last.map((step) => stepItem(digest, step)),
    ...running
      .slice(-5)
      .map((text) => ({ lead: "- In the background, with no result yet: ", text: tidy(digest, text) })),
    planning !== undefined && {
      lead: "- In plan mode, with no plan approved yet",
      text: "",
      tail: planning && `: ${planning}`,
    },
    next && { lead: "- The agent's last word on what comes next: ", text: next, fit: (max) => bothEnds(next, 4 * max) },
  );
  return { title: "Where it stopped: some of the last actions, oldest first", items, floor: 200, keep: 7 };
}

export function checksPart(digest: Digest): Part {
  const items = digest.steps.checks.map((step) => stepItem(digest, step));
  return { title: "Checks, as last run", items, floor: 180, keep: 4 };
}

export function gitPart(digest: Digest): Part {
  const { actions, uncommitted, checked } = digest.git;
  const hasCommits = actions.some(({ kind }) => kind === "commit");
  const left = `${count(uncommitted.length, "file")} ${checked ? "of its work uncommitted now" : "that it changed and did not commit"}`;
  const items = present<Item>(
    ...actions.map(gitItem),
    checked &&
      digest.files.length > 0 &&
      uncommitted.length === 0 && { text: "Its changes are all committed or undone by now" },
    uncommitted.length > 0 && {
      lead: `- ${left}`,
      text: "",
      tail: hasCommits ? `: ${listSome(uncommitted.map(baseName), 8)}` : "",
    },
  );
  return { title: "Git, oldest first", items, floor: 80, keep: 14 };
}

function gitItem({ kind, text, hash, elsewhere }: GitAction): Item {
  const tail = elsewhere && ` (in ${baseName(elsewhere)})`;
  if (kind === "commit") return { lead: `- ${present("Commit", hash).join(" ")}: `, text, tail };
  const lead = {
    push: "- Pushed ",
    branch: "- New branch ",
    "pull request": "- Pull request ",
    forge: "- ",
    history: "- ",
  }[kind];
  return { lead, text, tail, short: kind === "history" ? undefined : text };
}

function stepItem(digest: Digest, { action, outcome, result }: Step): Item {
  return commandItem(leadWith(outcome !== "ok" && outcome), tidy(digest, action), result && tidy(digest, result));
}

/** The command and its result share the room. */
function commandItem(lead: string, command: string, result = ""): Item {
  const fit = (max: number) => {
    const shown = bothEnds(command, Math.max(Math.min(200, Math.ceil(max * 0.6)), max - result.length));
    return present(shown, shorten(result, Math.max(30, max - shown.length))).join(" → ");
  };
  return { lead, text: fit(ALL), fit };
}

/** Without the session's own folder, which the heading names. */
function tidy({ cwd }: Digest, text: string): string {
  const line = text.replace(/\s+/g, " ");
  return cwd && cwd.length > 1 ? line.replace(`cd ${cwd} && `, "").replaceAll(`${cwd}/`, "") : line;
}

function baseName(path: string): string {
  return path.split(/[\\/]/).at(-1) ?? path;
}
