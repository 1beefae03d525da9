import { asString, type JsonObject } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { oneLine } from "#core/text/text.ts";
import { compareTimes } from "#core/text/units.ts";
import { neverRan, onlyLooks } from "#core/transcript/commands.ts";
import type { ToolCall, ToolResult } from "#core/transcript/events.ts";
import { Run } from "#core/transcript/run.ts";
import { editTarget, shellLine } from "#core/transcript/tools.ts";
import {
  asPosix,
  type FileChange,
  filesChangedBy,
  latestChanges,
  namesAddedBy,
  removes,
  uncommittedFiles,
} from "./changed-files.ts";
import type { Digest } from "./digest.ts";
import { lastRuns, stillBroken } from "./failures.ts";
import { commitMessage, type GitAction, gitActionsOf, mayActOnGit, standingActions } from "./git-work.ts";
import { responsesTo } from "./responses.ts";
import { describeCall, firstAddedLine, latestChecks, type Step, stepOf } from "./steps.ts";
import type { Claim } from "./story.ts";
import type { InTurn, Turns } from "./turns.ts";

/** Where and when a call was made, and on whose word. */
export interface Occasion extends InTurn<Omit<FileChange, "path">> {
  isMain: boolean;
  /** The session's own folder, and the one that the shell was in. */
  folder?: string;
  cwd?: string;
}

interface Action extends InTurn<Pick<Step, "at">> {
  call: ToolCall;
  outcome: Step["outcome"];
  run?: Run;
  error?: string;
}

/** A failure that this many commands have followed is forgotten. */
const MAX_RUNS = 300;
const MAX_GIT_RUNS = 200;
const MAX_ACTIONS = 30;
const LAST_STEPS = 6;
const EARLIER_STEPS = 5;
const BOOKKEEPING = /^(?:TodoWrite|Task(?:Create|Update|List|Get)|ToolSearch)$/;
const STOPS_A_TASK = /^(?:TaskStop|KillShell|KillBash)$/;

type Done = Pick<
  Digest,
  "files" | "changes" | "failing" | "passing" | "stuck" | "responses" | "git" | "shellTimes" | "calls"
> & {
  steps: Omit<Digest["steps"], "next" | "planning">;
};

/** What a session and its subagents did with their tools. Each deed keeps its turn, so that a rewind can take it back. */
export class Activity {
  readonly #changes: InTurn<FileChange>[] = [];
  /** For each file, the latest edits that added a name. */
  readonly #naming = new Map<string, FileChange[]>();
  readonly #git: InTurn<{ run?: Run; at?: string; actions?: GitAction[] }>[] = [];
  readonly #runs: InTurn<{ run: Run; from?: string }>[] = [];
  readonly #subagentRuns: InTurn<{ run: Run; from?: string }>[] = [];
  readonly #actions: Action[] = [];
  readonly #running = new Map<string, InTurn<{ text: string }>>();
  #calls = 0;

  /** The time of the latest change to a file. */
  get changedAt(): string | undefined {
    return this.#changes.at(-1)?.at;
  }

  called(call: ToolCall, { turn, at }: Occasion): void {
    this.#calls++;
    if (!BOOKKEEPING.test(call.name)) keepLast(this.#actions, { call, turn, at, outcome: "no result" }, MAX_ACTIONS);
  }

  answered(call: ToolCall, result: ToolResult, occasion: Occasion, isRefused: boolean): void {
    const { turn, at, model, asked, branch, isMain } = occasion;
    const { isError, text, details } = result;
    const action = isMain ? this.#actions.findLast((action) => action.call === call) : undefined;
    const refused = isRefused || (isError && neverRan(text));
    const isBungled = !isRefused && text.startsWith("<tool_use_error>");
    if (action)
      Object.assign(action, {
        outcome: refused && !isBungled ? "refused" : isError ? "failed" : "ok",
        error: isError && (isBungled || !refused) ? text : undefined,
      });
    if (refused) return;

    const path = !isError && editTarget(call.name, call.input);
    if (path) this.#edited({ path, at, model, asked, branch, turn, names: namesAddedBy(call.input) }, call.input);
    const background = asString(details.backgroundTaskId ?? (details.status === "async_launched" && details.agentId));
    if (background && isMain) this.#running.set(background, { text: describeCall(call), turn });
    if (STOPS_A_TASK.test(call.name) || /<status>(?:completed|failed|killed)/.test(text.slice(0, 400)))
      this.finished(asString(call.input.task_id ?? call.input.shell_id ?? call.input.bash_id) ?? "");

    const command = !background && shellLine(call.name, call.input);
    const run = command ? this.ran(command, result, occasion, action?.at) : undefined;
    if (action) action.run = run;
  }

  ran(
    command: string,
    { text, isError, details }: Omit<ToolResult, "kind" | "id">,
    occasion: Occasion,
    from?: string,
  ): Run {
    const { turn, at, model, asked, branch, isMain, folder, cwd = folder ?? "/" } = occasion;
    const { gitOperation, bashEditDiff, staleReadFileStateHint } = details;
    const known = { gitOperation, bashEditDiff, staleReadFileStateHint };
    const run = new Run({ command, output: text, isError, at, cwd: asPosix(cwd), details: known });
    keepLast(isMain ? this.#runs : this.#subagentRuns, { run, turn, from }, MAX_RUNS);
    for (const path of folder ? filesChangedBy(run, folder) : [])
      this.#changes.push({ path, at, model, asked, branch, turn });
    if (mayActOnGit(run)) keepLast(this.#git, { run, at, turn }, MAX_GIT_RUNS);
    return run;
  }

  #edited(change: InTurn<FileChange>, input: JsonObject): void {
    const naming = this.#naming.get(change.path) ?? [];
    for (const earlier of naming) earlier.names = earlier.names?.filter((name) => !removes(input, name));
    if (change.names) this.#naming.set(change.path, [...naming.slice(-2), change]);
    this.#changes.push(change);
  }

  /** Moves the changes since one turn into another, which a rewind has not taken back. */
  keepChanges(since: number, turn: number): void {
    for (const change of this.#changes) if (change.turn >= since) change.turn = turn;
  }

  linked(pullRequest: string, { turn, at }: Occasion): void {
    if (!pullRequest || this.#git.some(({ actions }) => actions?.[0]?.text === pullRequest)) return;
    this.#git.push({ actions: [{ kind: "pull request", text: pullRequest, at }], turn });
  }

  finished(id: string): void {
    this.#running.delete(id);
  }

  /** What the commit messages explain, below their subjects. */
  commitNotes(): InTurn<Claim>[] {
    return this.#git.flatMap(({ run, at, turn }) => {
      const message = run && !run.ran.isError && commitMessage(run);
      return message ? { by: "commit" as const, text: message.replace(/.*/, "").trim(), at, turn } : [];
    });
  }

  done(turns: Turns, folder: string | undefined): Done {
    const changes = turns.standing(this.#changes);
    const byFile = latestChanges(changes);
    const actions = standingActions(
      turns.standing(this.#git).flatMap((entry) => {
        entry.actions ??= entry.run ? gitActionsOf(entry.run, asPosix(folder ?? "/")) : [];
        return entry.actions;
      }),
    );
    const own = turns.standing(this.#runs);
    // A subagent can mend a check. Its failures are its own to report.
    const mending = turns
      .standing(this.#subagentRuns)
      .filter(({ run }) => run.checks.length > 0 && run.failure === undefined);
    const ownRuns = own.map(({ run }) => run);
    const runs = [...ownRuns, ...mending.map(({ run }) => run)];
    if (mending.length > 0) runs.sort((a, b) => compareTimes(a.ran.at, b.ran.at));
    return {
      files: [...byFile.keys()],
      changes: [...byFile.values()].flat(),
      failing: stillBroken(runs),
      ...lastRuns(runs),
      responses: responsesTo(ownRuns, changes.slice(-1000)),
      git: { actions, uncommitted: uncommittedFiles(changes, actions, folder) },
      steps: {
        last: lastSteps(turns.standing(this.#actions)),
        checks: latestChecks(runs),
        running: turns.standing([...this.#running.values()]).map(({ text }) => text),
      },
      shellTimes: own.slice(-100).flatMap(({ from, run }) => (from && run.ran.at ? { from, to: run.ran.at } : [])),
      calls: this.#calls,
    };
  }
}

/** The very last actions, and before them only those that did something which no other part tells. */
function lastSteps(actions: readonly Action[]): Step[] {
  const isTelling = ({ call, run, outcome }: Action) =>
    run
      ? run.checks.length === 0 && !onlyLooks(run.ran.command)
      : outcome !== "ok" || !/^(?:Read|Grep|Glob|Edit|MultiEdit|Write)$/.test(call.name);
  const chosen = [
    ...actions
      .slice(-4 * LAST_STEPS, -LAST_STEPS)
      .filter((action) => action.turn === actions.at(-1)?.turn && isTelling(action))
      .slice(-EARLIER_STEPS),
    ...actions.slice(-LAST_STEPS),
  ];
  const steps = chosen.map(({ call, run, outcome, error, at }): Step => {
    const result = error && oneLine(redact(error.slice(0, 2000)).replace(/<\/?tool_use_error>/g, ""), 200);
    return run
      ? stepOf(run)
      : { action: describeCall(call), outcome, result: result ?? firstAddedLine(call.input), at };
  });
  return steps.filter(
    ({ action, result }, index) => action !== steps[index + 1]?.action || result !== steps[index + 1]?.result,
  );
}

function keepLast<T>(items: T[], item: T, max: number): void {
  if (items.push(item) > max) items.shift();
}
