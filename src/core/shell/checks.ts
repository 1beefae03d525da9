import { isWithin } from "#core/platform/paths.ts";
import { gitCall } from "./hazards.ts";
import type { Invocation } from "./invocations.ts";

/** A run whose failure says that something is broken or blocked, as that of a probe does not. */
export interface Check {
  kind: "test" | "lint" | "types" | "build" | "all" | "script" | "git";
  /** The tool, as "go test", or the project's own task or script, as "test:unit". */
  name: string;
  /** A task may run any tool. */
  isTask: boolean;
  /** The files, folders or packages that it is limited to. */
  paths: string[];
  /** The pattern of the tests that it is limited to. */
  filter?: string;
}

/** What a tool, a subcommand, a task or a script is for, by a word in its name. */
const KINDS: readonly [Check["kind"], RegExp][] = [
  ["types", /^(?:tsc|tsgo|mypy|(?:based)?pyright|ty|dialyzer|typecheck|types?|flow|phpstan|psalm)$/],
  ["lint", /lint|^(?:ruff|flake8|biome|rubocop|clippy|credo|vet|staticcheck|shellcheck|prettier|black|format)$|fmt$/],
  [
    "test",
    /^(?:py|vi|c|unit|next|go|doc)?tests?(?:sum)?$|^(?:r?specs?|jest|mocha|ava|bats|tox|nox|phpunit|pest|e2e|cypress)$/,
  ],
  ["build", /^(?:(?:xcode|ms)?build|compile|assemble|package|ninja|webpack|gcc|g\+\+|clang|javac|rustc)$/],
  ["all", /^(?:checks?|ci|verify|validate|precommit)$/],
];
const TASK_RUNNER = /^(?:npm|pnpm|yarn|bun|make|just|mise|task|rake|turbo|nx|composer|poe|hatch|invoke)$/;
const TOOLCHAIN =
  /^(?:go|cargo|mix|dotnet|swift|zig|deno|mvnw?|gradlew?|sbt|bazel|cabal|stack|dune|flutter|dart|rails|cmake|meson|vite|next|playwright|docker|terraform|manage\.py|artisan)$/;
/** These run their operand. */
const LAUNCHER =
  /^(?:(?:uv|poetry|pipenv|pdm|pixi|conda) run|(?:bundle|pnpm|yarn|npm|mise) exec|python[\d.]* -m|uvx)(?: |$)/;
const INTERPRETER = /^(?:(?:ba|z|da)?sh|node|tsx|ts-node|python[\d.]*|ruby|perl|php|pwsh)$/;
const SCRIPT = /\.(?:sh|bash|[cm]?[jt]s|py|rb|pl|php|ps1)$/;
const SCRATCH = /^(?:\/private)?\/(?:tmp|var\/folders)\//;
const ASKS_ONLY = /^(?:--version|version|--help|-h|help|--collect-only|--co|-list|--list|--listTests|--dry-run)$/;
const BLOCKABLE = new Set(["commit", "push", "pull", "rebase", "merge", "cherry-pick"]);
const FILTER =
  /^(?:--?run|-k|-t|-m|-g|--grep|--filter|--tests?|--testNamePattern|--test-name-pattern|-Dtest|--only)(?:=(.*))?$/;
const TAKES_VALUE =
  /^(?:-[CcfjnopP]|--?(?:tags|timeout|count|config|project|reporter|format|out-format|max\S*|prefix|seed))$/;

function kindOf(name: string): Check["kind"] | undefined {
  const words = name
    .toLowerCase()
    .replace("pre-commit", "precommit")
    .split(/[^a-z\d+]+/);
  return KINDS.find(([, pattern]) => words.some((word) => pattern.test(word)))?.[0];
}

export function checksIn(invocation: Invocation): Check[] {
  const { program, args } = invocation;
  const call = gitCall(invocation);
  if (call) return BLOCKABLE.has(call.command) ? [{ kind: "git", name: call.command, isTask: false, paths: [] }] : [];
  if (program === "test" || program === ">" || args.some((arg) => ASKS_ONLY.test(arg))) return [];

  const launcher = LAUNCHER.exec([program, ...args.slice(0, 1)].join(" "))?.[0];
  if (launcher) {
    const rest = args.slice(args.includes("--") ? args.indexOf("--") + 1 : launcher.trim().split(" ").length - 1);
    const at = rest.findIndex(
      (arg, index) => !arg.startsWith("-") && !/^--(?:with|extra|group)$/.test(rest[index - 1] ?? ""),
    );
    return at === -1 ? [] : checksIn({ ...invocation, program: baseName(rest[at] ?? ""), args: rest.slice(at + 1) });
  }
  const { operands, filter } = readArguments(args);
  const check = (name: string, kind: Check["kind"] | undefined, isTask: boolean, limits: string[]): Check[] =>
    kind ? [{ kind, name, isTask, filter, paths: limits.flatMap(asPath) }] : [];

  if (TASK_RUNNER.test(program)) {
    const [task = program === "make" ? "build" : "", ...rest] = operands.filter(
      (word) => !/^run(?:-script)?$|=/.test(word),
    );
    if (/^(?:install|add|i|remove|ls|view|why|use|which)$/.test(task) || `${program} ${task}` === "npm ci") return [];
    return check(task, kindOf(task) ?? (program === "make" ? "build" : undefined), true, rest);
  }
  if (TOOLCHAIN.test(program)) {
    const [command = "", ...rest] = operands.filter((word) => word !== "clean");
    const kind = `${program} ${command}` === "cargo check" ? "build" : kindOf(command);
    return check(`${program} ${command}`, kind, false, rest);
  }
  if (INTERPRETER.test(program)) {
    if (args.includes("--test")) return check("node --test", "test", false, operands);
    const [script = ""] = operands;
    const isOwn = !args.some((arg) => /^-[cep]$|^--eval$/.test(arg)) && !SCRATCH.test(script) && !/^-?$/.test(script);
    return isOwn
      ? checksIn({ ...invocation, program: baseName(script), args: args.slice(args.indexOf(script) + 1) })
      : [];
  }
  if (SCRIPT.test(program)) return check(program, kindOf(program) ?? "script", true, []);
  return check(
    program,
    kindOf(program),
    false,
    operands.filter((word) => !/^(?:run|check)$/.test(word)),
  );
}

function baseName(path: string): string {
  return path.replace(/^.*[\\/]/, "");
}

function readArguments(args: readonly string[]): { operands: string[]; filter?: string } {
  const operands: string[] = [];
  let filter: string | undefined;
  for (let at = 0; at < args.length; at++) {
    const arg = args[at] ?? "";
    const match = FILTER.exec(arg);
    if (match) filter = match[1] ?? args[++at];
    else if (TAKES_VALUE.test(arg)) at++;
    else if (!arg.startsWith("-")) operands.push(arg);
  }
  return { operands, filter };
}

/** `.` and `./...` limit nothing. */
function asPath(operand: string): string[] {
  const path = operand.replace(/^\.\/|\/?(?:\.\.\.|\*\*?.*)$|\/$/g, "");
  return path === "" || path === "." ? [] : [path];
}

/** Whether `wide` tries all that `narrow` tried. */
export function includes(wide: Check, narrow: Check): boolean {
  const isInside = (path: string) => wide.paths.some((own) => isWithin(own, path.replace(":", "/")) || own === path);
  const hasPaths = wide.paths.length === 0 || (narrow.paths.length > 0 && narrow.paths.every(isInside));
  return (
    isSameJob(wide, narrow) &&
    hasPaths &&
    (!wide.filter || Boolean(narrow.filter && matches(wide.filter, narrow.filter)))
  );
}

/** Whether a filter takes in a test of this name, or all that another filter does. */
export function matches(filter: string, name: string): boolean {
  const stems = (text: string) => text.split("|").map((stem) => stem.replace(/[\^$()]|\.\*/g, ""));
  return stems(name).every((stem) => stems(filter).some((own) => stem.includes(own)));
}

/** Whether `later` does the job of `earlier`, whatever each is limited to. */
export function isSameJob(later: Check, earlier: Check): boolean {
  if (later.name === earlier.name) return true;
  if (later.kind === "git" || earlier.kind === "git") return isWayOut(later, earlier);
  if (later.kind === "script" || earlier.kind === "script") return false;
  if (later.kind === "all") return later.isTask;
  if (earlier.kind === "build" && later.kind === "test") return true;
  if (later.kind !== earlier.kind) return false;
  if (!earlier.isTask) return later.isTask;
  // `test:unit` says nothing about `test:e2e`.
  return (
    !later.isTask ||
    /[:_-](?:all|ci)\b/.test(later.name) ||
    (later.kind !== "test" && earlier.name.startsWith(later.name))
  );
}

/** A commit ends a merge, and a push shows that nothing is in the way any more. */
function isWayOut(later: Check, earlier: Check): boolean {
  if (later.kind !== earlier.kind || earlier.name === "push") return false;
  return earlier.name !== "commit" && (later.name !== "commit" || earlier.name !== "rebase");
}
