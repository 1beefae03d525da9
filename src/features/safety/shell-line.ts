import { upwards } from "#core/platform/paths.ts";
import { foundBy, gitCall, type Hazard, hazardsOf, removalOf } from "#core/shell/hazards.ts";
import type { Invocation } from "#core/shell/invocations.ts";
import { Arguments } from "#core/shell/options.ts";
import { type Target, targetOf, UNKNOWN } from "#core/shell/paths.ts";
import { GIT_COMMANDS, MV, RM } from "#core/shell/syntax.ts";

/** Work that a command puts somewhere else than the guard sees it now. */
interface Move {
  /** What is lost if that place is destroyed. */
  hazard: Hazard;
  to: "stash" | "commit" | Target;
}

/** What a command line can destroy as a whole, where one command moves the work and a later one destroys that place. */
export function hazardsOfLine(programs: readonly Invocation[]): Hazard[] {
  const makesTemporary = programs.some(({ program }) => program === "mktemp");
  let finder: Invocation | undefined;
  const steps = programs.map((invocation) => {
    const hazards = hazardsAmong(invocation, finder, makesTemporary);
    if (invocation.program === "find") finder = invocation;
    return hazards;
  });
  const hazards = steps.flat();
  const moves = programs
    .slice(
      0,
      Math.max(
        0,
        steps.findLastIndex((step) => step.length > 0),
      ),
    )
    .flatMap(movesOf);
  if (moves.length === 0) return hazards;

  const dropsStash = hazards.some(({ kind }) => kind === "stash");
  const removed = new Set(hazards.flatMap(({ kind, cwd }) => (kind === "files" ? cwd : [])));
  const isDestroyed = (to: Move["to"]) =>
    typeof to === "string" ? to === "stash" && dropsStash : [...upwards(to.path)].some((path) => removed.has(path));
  return [...hazards, ...moves.map(({ hazard, to }) => (isDestroyed(to) ? hazard : { ...hazard, reach: undefined }))];
}

/** Narrows the operands that only the shell knows, by what else is on the line. */
function hazardsAmong(invocation: Invocation, finder: Invocation | undefined, makesTemporary: boolean): Hazard[] {
  const hazards = hazardsOf(invocation);
  if (hazards[0]?.kind !== "files") return hazards;
  if (finder && invocation.args.some((arg) => arg === UNKNOWN || arg.startsWith("$_"))) {
    const isRecursive = new Arguments(invocation.args, RM).has("recursive", "R");
    return foundBy(finder).map((target) => removalOf(target, isRecursive));
  }
  const isTemporary = (arg: string) =>
    /^\$\{?(?:TMPDIR|env:TE?MP)\b/i.test(arg) || (makesTemporary && arg.startsWith("$"));
  const certain = hazardsOf({ ...invocation, args: invocation.args.filter((arg) => !isTemporary(arg)) });
  return certain.length === hazards.length ? hazards : [...certain, { kind: "working tree", cwd: invocation.cwd }];
}

function movesOf(invocation: Invocation): Move[] {
  const { program, platform } = invocation;
  const { command, args, cwd } = gitCall(invocation) ?? { ...invocation, command: program === "mv" ? program : "" };
  if (command === "commit") return [{ hazard: { kind: "working tree", cwd }, to: "commit" }];
  if (command === "stash" && !/^(?:list|show|drop|clear|pop|apply)$/.test(args[0] ?? "")) {
    const files = new Arguments(args, GIT_COMMANDS.stash).has("include-untracked", "all") ? "all" : "tracked";
    return [{ hazard: { kind: "working tree", cwd, reach: { files } }, to: "stash" }];
  }
  if (command !== "mv") return [];
  const parsed = new Arguments(args, MV);
  const targets = parsed.operands.map((name) => targetOf(cwd, name, platform));
  const folder = parsed.value("target-directory");
  const to = folder ? targetOf(cwd, folder, platform) : targets.pop();
  return to ? targets.map((target) => ({ hazard: removalOf(target, true), to })) : [];
}
