import { type Check, checksIn } from "#core/shell/checks.ts";
import { type Invocation, invocations } from "#core/shell/invocations.ts";
import type { JsonObject } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { fold, oneLine, printable } from "#core/text/text.ts";
import { hiddenFailure, onlyLooks, reportLine } from "./commands.ts";

interface Ran {
  command: string;
  output: string;
  isError: boolean;
  /** The folder that it started in. */
  cwd: string;
  at?: string;
  details?: JsonObject;
}

/** What a compiler or a linter prints for one problem, or for their sum. Only a check's output is held against this. */
const DIAGNOSTIC =
  /^.{0,40}?[\w-]\.\w{1,5}(?::\d+){2}:? (?!warning|note|info)\S.*|^.{0,200}\b(?:[1-9]\d* (?:issues?:|errors?\b(?!.*fixed))|ERROR task failed).*|^(?:\*\* \(\w+Error\)|== Compilation error).*/m;
const PROBLEM =
  /^.{0,100}?\.\w{1,5}[:(]\d+[:,)].*\w.*|^.{0,24}(?:--- FAIL|FAILED \S|FAIL {2}\S|[●✕×] |\d+\) test |\*\* \(|E {3}\w|\w*Error: |error\[).*/gm;
const GIT_REFUSAL =
  /^(?: ?! \[(?:remote )?rejected\]|CONFLICT |error: (?:failed to push|could not apply|cannot)|fatal: |.{0,40}hook.{0,40}(?:failed|declined|exited)).*/m;
/** The check was called wrongly, or had nothing to do, which says nothing about the code. */
const MISFIRE =
  /command not found|: not found$|^Exit code 12[67]\b|(?:unknown|unrecognized|unexpected|invalid) (?:flag|option|argument|command)|\[setup failed\]|named files must|flag provided but not defined|missing script|no task .* found|no tests? (?:ran|found|files found)|nothing (?:added )?to commit|no changes added to commit|cd: .*no such file|not a git repository/im;
const TALLY =
  /\b\d+ (?:passed|passing|tests?|examples?|issues|errors?|problems?)\b|^ok\s|^(?:PASS|OK)\b|\ball checks passed|\bsuccess/i;
const NO_OUTPUT = /^\(\w+ completed with no output\)|^Shell cwd was reset.*/gm;
const MAX_PARSED = 50_000;

/** One shell command and how it went. It is parsed only when asked about, since most runs of a long session never are. */
export class Run {
  readonly ran: Ran;
  #programs?: Invocation[];
  #checks?: Check[];
  #failure?: string | false;

  constructor(ran: Ran) {
    this.ran = ran;
  }

  get programs(): Invocation[] {
    this.#programs ??= invocations(this.ran.command.slice(0, MAX_PARSED), this.ran.cwd);
    return this.#programs;
  }

  /** A program that is not known counts as a test once it reports like one. */
  get checks(): Check[] {
    if (this.#checks) return this.#checks;
    const { command, output } = this.ran;
    this.#checks =
      onlyLooks(command) && !/\bgit\b.*\b(?:commit|pu|rebase|merge|cherry)/.test(command)
        ? []
        : this.programs.flatMap(checksIn);
    if (this.#checks.length > 0 || onlyLooks(command)) return this.#checks;
    const name = this.programs.find(({ program }) => !onlyLooks(program))?.program ?? "";
    const reportsTests = /\b\d+ (?:passed|passing|failed|failing)\b|^--- FAIL|^not ok \d/m.test(output.slice(-4000));
    if (reportsTests && !/^(?:python[\d.]*|node|curl|ssh|>)$/.test(name))
      this.#checks = [{ kind: "script", name, isTask: true, paths: [] }];
    return this.#checks;
  }

  /** A run with the work stashed away is an experiment too. */
  get isMisfire(): boolean {
    const { command, output } = this.ran;
    if (/\bgit stash\b(?! pop| apply)[\s\S]*\bgit stash (?:pop|apply)/.test(command)) return true;
    return MISFIRE.test(output.slice(0, 600)) && !/^\s*--- FAIL|\d+ failed/m.test(output);
  }

  /** `head` cut its output off before the verdict. */
  get isCutOff(): boolean {
    const rows = /\| *head (?:-n ?|-)(\d+)\s*$/.exec(this.ran.command)?.[1];
    return rows !== undefined && this.ran.output.split("\n").length >= Number(rows) - 1;
  }

  /** The first few lines that name what is wrong, besides `failure`. */
  get problems(): string | undefined {
    const rows = printable(this.ran.output).match(PROBLEM) ?? [];
    const others = new Set(
      rows
        .slice(0, 20)
        .map((row) => oneLine(redact(row), 160))
        .filter((row) => !this.failure?.startsWith(row.slice(0, 100))),
    );
    return [...others].slice(0, 4).join(" | ") || undefined;
  }

  /** The line that says most about its failure, if it failed. */
  get failure(): string | undefined {
    this.#failure ??= this.#findFailure() ?? false;
    return this.#failure === false ? undefined : oneLine(redact(this.#failure), 300);
  }

  /** How it went, in a line. */
  get result(): string {
    const rows = printable(this.ran.output.slice(-2000).replace(NO_OUTPUT, "")).split("\n").map(fold).filter(Boolean);
    const line = this.failure ?? rows.findLast((row) => TALLY.test(row)) ?? (rows.length <= 8 ? rows.join(" ") : "");
    return oneLine(redact(line), 200);
  }

  #findFailure(): string | undefined {
    const { command, isError } = this.ran;
    const output = printable(this.ran.output);
    const has = (isGit: boolean) => this.checks.some(({ kind }) => (kind === "git") === isGit);
    const isMasked = isError || /[|;\n]/.test(command);
    const reported =
      (isError ? reportLine(output) : hiddenFailure(command, output)) ??
      (isMasked && has(false) ? DIAGNOSTIC.exec(output)?.[0] : undefined) ??
      (isMasked && has(true) ? GIT_REFUSAL.exec(output)?.[0] : undefined);
    if (reported || !isError) return reported;
    const rows = output.trim().split("\n");
    const last = this.programs.findLast(({ program }) => program !== ">")?.program ?? "";
    // A `grep` after the check fails when it finds no failure.
    if (this.checks.length > 0 && /^(?:e?grep|rg|diff|ls|cat)$/.test(last) && /^Exit code [12]\b/.test(output))
      return undefined;
    return (
      rows.find((row) => /error|fatal|fail|unknown|invalid|denied|not found|no such/i.test(row)) ?? rows.at(-1) ?? ""
    );
  }
}
