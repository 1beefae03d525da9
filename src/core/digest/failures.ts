import { isWithin } from "#core/platform/paths.ts";
import { type Check, includes, isSameJob, matches } from "#core/shell/checks.ts";
import { present } from "#core/text/text.ts";
import { commandKey, onlyLooks } from "#core/transcript/commands.ts";
import { Run } from "#core/transcript/run.ts";

export interface FailingCommand {
  command: string;
  /** The line of output that says most about the failure. */
  output: string;
  /** More lines that say what is wrong. */
  problems?: string;
  /** Failures in a row. */
  times: number;
  /** The exit code was 0, but the output reports a failure. */
  hidden?: boolean;
  at?: string;
}

interface Broken {
  run: Run;
  /** The checks of its command line that may be the one which failed, and that have not passed since. */
  suspects: Check[];
  times: number;
}

const FAILED_TEST = /^\s*--- FAIL: (\w+)|^FAILED \S*?::(\S+)/gm;
const FAULTY_FILE = /(?:^|\s)(?:\.\/)?([\w./-]+\.\w{1,5})[:(]\d+/gm;
const FAILED_PLACE = /^FAIL(?:ED)?\s+([^\s:]*[./][^\s:]+)/gm;

/** The tests, builds and checks that nothing has since mended, and what git still refuses. Oldest first. */
export function stillBroken(runs: readonly Run[]): FailingCommand[] {
  let broken: Broken[] = [];
  for (const run of runs.filter(({ checks }) => checks.length > 0)) {
    if (run.failure === undefined ? run.isCutOff : run.isMisfire) continue;
    const suspects = run.failure === undefined ? [] : suspectsOf(run);
    const passed = run.checks.slice(0, suspects[0] ? run.checks.indexOf(suspects[0]) : undefined);
    let times = 1;
    broken = broken.flatMap((old) => {
      const open = old.suspects.filter((check) => !passed.some((pass) => mends(pass, check, old.run)));
      // A newer failure of the same check takes the place of the older.
      const isRepeated = open.some((check) => suspects.some((suspect) => includes(suspect, check)));
      if (isRepeated) times = Math.max(times, old.times + 1);
      return open.length === 0 || isRepeated ? [] : { ...old, suspects: open };
    });
    if (suspects.length > 0) broken.push({ run, suspects, times });
  }
  return broken.map(({ run, times }) => describe(run, times));
}

/** In a chain of checks, the output tells which one failed. */
function suspectsOf({ checks, ran: { output }, failure = "" }: Run): Check[] {
  // A formatter before other checks only rewrites the files.
  const judging = checks.filter(({ name }, index) => index === checks.length - 1 || !/fmt$|format$/.test(name));
  const of = (...kinds: Check["kind"][]) => judging.filter(({ kind }) => kinds.includes(kind));
  const isGit = /^(?:!|CONFLICT|error: (?:failed to push|could not apply|cannot)|fatal:)/.test(failure);
  const hasCommitted = /^\[.+ [0-9a-f]{7,}\] /m.test(output);
  const isTest = /^\s*(?:\[\S+\] )?(?:--- )?FAIL|\d+ (?:failed|failing|failures?)\b/m.test(output);
  const guesses = [
    isGit || hasCommitted ? of("git").filter(({ name }) => !hasCommitted || name !== "commit") : [],
    isTest ? of("test", "all", "script") : [],
    /\d+ issues?:|\d+ problems?|lint.*failed/i.test(output) ? of("lint") : [],
    of("build", "types", "lint", "test", "all", "script"),
  ];
  return guesses.find((guess) => guess.length > 0) ?? (hasCommitted ? [] : checks.slice(0, 1));
}

/** A narrower run mends a wider one if it took in all that had failed. */
function mends(pass: Check, failed: Check, { ran: { output } }: Run): boolean {
  if (includes(pass, failed)) return true;
  if (!isSameJob(pass, failed)) return false;
  const { filter, paths } = pass;
  if (!filter && pass.kind !== "test" && pass.kind !== "script") {
    const files = [...output.matchAll(FAULTY_FILE)].map(([, file = ""]) => file);
    return files.length > 0 && files.every((file) => paths.some((path) => isWithin(path, file)));
  }
  const tests = [...output.matchAll(FAILED_TEST)].flatMap(([, ...names]) => present(...names));
  if (filter) return tests.length > 0 && tests.every((name) => matches(filter, name));
  const places = [...output.matchAll(FAILED_PLACE)].map(([, place = ""]) => place);
  return places.length > 0 && places.every((place) => paths.some((path) => place.includes(path)));
}

function describe({ ran: { command, isError, at }, failure = "", problems }: Run, times: number): FailingCommand {
  return { command, output: failure, problems, times, hidden: !isError || undefined, at };
}

/** Whether one of these commands does all that `command` did. */
export function isRerunBy(command: string, others: readonly string[]): boolean {
  const checksOf = (line: string) => new Run({ command: line, output: "", isError: false, cwd: "/" }).checks;
  if (others.some((other) => commandKey(other) === commandKey(command))) return true;
  const theirs = others.flatMap(checksOf);
  const own = theirs.length > 0 ? checksOf(command) : [];
  return own.length > 0 && own.every((check) => theirs.some((other) => includes(other, check)));
}

export const TOO_MANY_FAILURES = 3;

/** By the last run of each command, of any kind: those that passed, and those that failed again and again. */
export function lastRuns(runs: readonly Run[]): { passing: string[]; stuck: FailingCommand[] } {
  const last = new Map<string, { run: Run; times: number }>();
  for (const run of runs) {
    const key = commandKey(run.ran.command);
    const times = run.failure === undefined ? 0 : (last.get(key)?.times ?? 0) + 1;
    last.delete(key);
    last.set(key, { run, times });
  }
  const passing = [...last].filter(
    ([key, { run, times }]) => times === 0 && key.length <= 300 && (run.checks.length > 0 || !onlyLooks(key)),
  );
  return {
    passing: passing.map(([key]) => key).slice(-50),
    stuck: [...last.values()].flatMap(({ run, times }) => (times >= TOO_MANY_FAILURES ? describe(run, times) : [])),
  };
}
