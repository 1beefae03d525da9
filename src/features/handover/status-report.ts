import { shortId } from "#core/digest/digest.ts";
import type { SessionInfo } from "#core/session/list.ts";
import { table } from "#core/text/table.ts";
import { lines, listSome, oneLine, present } from "#core/text/text.ts";
import { ago } from "#core/text/units.ts";
import { describeGitState } from "./git-state.ts";
import type { Status } from "./status.ts";

function describeDocument({ generation, savedAt, error }: Status): string {
  if (generation === undefined) return error ? "unreadable" : "none yet";
  return savedAt ? `generation ${generation}, ${ago(savedAt)}` : "written by hand";
}

function describeGit({ git, gitFailed }: Status): string {
  return gitFailed ? "unreadable; `handover doctor` says why" : describeGitState(git);
}

export function renderStatus(status: Status): string {
  const { goal, nextStep, tasks, stale, suppressed, live, unfinished, error } = status;
  const sessions = (all: SessionInfo[]) =>
    listSome(
      all.map(({ id, title }) => `${shortId(id)} "${oneLine(title, 30)}"`),
      2,
    ) || "none";
  const rows = present(
    ["Handover", error ?? describeDocument(status)],
    goal && ["Goal", oneLine(goal, 100)],
    nextStep && ["First step", oneLine(nextStep, 100)],
    [
      "Tasks",
      tasks.length > 0
        ? `${tasks.length} open: ${listSome(
            tasks.map(({ subject }) => oneLine(subject, 30)),
            3,
          )}`
        : "none open",
    ],
    ["Entries", `${stale} stale, ${suppressed} suppressed`],
    status.review && ["Review", status.review],
    ["Git", describeGit(status)],
    ["Live", sessions(live)],
    ["Unfinished", sessions(unfinished)],
  );
  return lines(table(rows), ...status.told.work, `Next: ${nextAction(status)}`);
}

function nextAction({ error, git, stale, told, work, ...status }: Status): string {
  const unfinished = status.unfinished.find(({ id }) => id === told.current?.unsaved.at(-1)?.id);
  if (error) return "mend the document.";
  if (git?.dirty.some(({ conflicted }) => conflicted)) return "resolve the conflicts.";
  if (unfinished) return `\`handover takeover ${shortId(unfinished.id)}\` recovers the unfinished session.`;
  if (stale > 0) return "`handover check` lists the stale entries.";
  if (told.current) return 'start Claude Code and say "continue".';
  return work.length > 0
    ? "no work is open here. `handover takeover ID` turns to other work, and `handover drop ID` dismisses it."
    : "type /handover in Claude Code when you want to stop.";
}

export function renderAllStatuses(all: readonly Status[]): string {
  if (all.length === 0) return "Handover knows no project yet. It learns of one at its first session or handover.";
  const rows = all.map((status) => [
    status.root,
    describeDocument(status),
    ...[status.tasks.length, status.stale, status.suppressed, status.live.length, status.unfinished.length].map(String),
    describeGit(status),
  ]);
  const head = ["PROJECT", "HANDOVER", "TASKS", "STALE", "SUPPRESSED", "LIVE", "UNFINISHED", "GIT"];
  return lines(table([head, ...rows], [2, 3, 4, 5, 6]), "Next: `handover status` in one of them says more.");
}
