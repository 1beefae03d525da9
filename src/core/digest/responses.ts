import { isSameJob } from "#core/shell/checks.ts";
import { compareTimes } from "#core/text/units.ts";
import type { Run } from "#core/transcript/run.ts";
import type { FileChange } from "./changed-files.ts";

/** A check that failed, and what the session changed before it ran that check again. */
export interface Response {
  command: string;
  /** What it said was wrong. */
  output: string;
  files: string[];
  /** The files that its command or output names, by their names alone. */
  named: string[];
  /** It has not been run again. */
  open?: boolean;
  at?: string;
}

const MAX_RESPONSES = 20;
const MAX_NAMED = 30;

/** The latest, oldest first. */
export function responsesTo(runs: readonly Run[], changes: readonly FileChange[]): Response[] {
  const checking = runs.filter(({ checks }) => checks.some(({ kind }) => kind !== "git"));
  return checking
    .filter((run) => run.failure !== undefined && !run.isMisfire)
    .slice(-MAX_RESPONSES)
    .map((run) => {
      const { command, output, at } = run.ran;
      const rerun = checking
        .slice(checking.indexOf(run) + 1)
        .find(({ checks }) => checks.some((later) => run.checks.some((check) => isSameJob(later, check))));
      const isBetween = (change: FileChange) =>
        compareTimes(change.at, at) > 0 && (!rerun || compareTimes(change.at, rerun.ran.at) <= 0);
      const faults = output
        .split("\n")
        .filter((row) => !/^\s*(?:ok|PASS|✓|\?)\s/.test(row))
        .join("\n");
      const named =
        `${command}\n${faults.slice(0, 8000)}`.match(/(?<![\w.-])[\w.-]{1,80}\.[a-z]{1,5}\b(?=[:(\s]|$)/gm) ?? [];
      return {
        command: command.slice(0, 300),
        output: [run.failure, run.problems].filter(Boolean).join(" | "),
        files: [...new Set(changes.filter(isBetween).map(({ path }) => path))],
        named: [...new Set(named)].slice(0, MAX_NAMED),
        open: !rerun || undefined,
        at,
      };
    })
    .filter(({ files, open }) => open || files.length > 0);
}
