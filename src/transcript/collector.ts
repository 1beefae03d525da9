import { isOpen } from "../document/tasks.ts";
import { asString, type JsonObject } from "../platform/json.ts";
import { redact, redactAll } from "../platform/redact.ts";
import { oneLine } from "../platform/text.ts";
import { CommandLog } from "./commands.ts";
import type { Digest, FileChange } from "./digest.ts";
import { type Ending, endingAfter } from "./ending.ts";
import type { ToolCall, ToolResult, TranscriptEvent } from "./events.ts";
import { Pairing } from "./pairing.ts";
import type { Listener } from "./reader.ts";
import { TaskList } from "./task-list.ts";
import { editTarget, shellLine } from "./tools.ts";
import { isRequest } from "./user-text.ts";
import { UserWordsLog, wordsInResult } from "./user-words.ts";

/** For these tools, that a call succeeded is all that counts. */
const OUTCOME_IS_ENOUGH = new Set(
  "Read Edit MultiEdit Write NotebookEdit Grep Glob Agent Task WebFetch WebSearch".split(" "),
);
const SHORT_REPLY = 12;
const MAX_CHANGES_A_FILE = 3;

type Scalars = Pick<
  Digest,
  "cwd" | "branch" | "startedAt" | "endedAt" | "workedAt" | "plan" | "planFile" | "summary" | "lastAnswer"
>;

/** Folds a session's events, its subagents' too, into a digest. */
export class Collector implements Listener {
  readonly tasks = new TaskList();
  sessionId?: string;
  readonly #words = new UserWordsLog();
  readonly #commands = new CommandLog();
  readonly #pairing = new Pairing();
  readonly #changes = new Map<string, FileChange[]>();
  readonly #models = new Set<string>();
  readonly #facts: Scalars = {};
  #title?: { text: string; byUser: boolean };
  #ending: Ending = { kind: "empty" };
  #compactions = 0;
  #request?: string;
  #model?: string;

  record(record: JsonObject, events: TranscriptEvent[]): void {
    const isMain = record.isSidechain !== true;
    if (isMain) this.#place(record, events);
    for (const event of events) {
      if (isMain) this.#mainThread(event, record);
      if (event.kind === "usage") this.#model = event.model;
      if (event.kind === "call" || event.kind === "result") this.#tool(event, record, isMain);
    }
  }

  readonly isBodyNeeded = (callId: string): boolean =>
    !OUTCOME_IS_ENOUGH.has(this.#pairing.waitingCall(callId)?.name ?? "");

  get cwd(): string | undefined {
    return this.#facts.cwd;
  }

  digest(id: string, skippedLines: number): Digest {
    const tasks = this.tasks.list();
    const userWords = this.#words.list();
    const opening = userWords.find(isRequest)?.text ?? this.#facts.plan ?? userWords[0]?.text;
    return redactAll({
      id,
      title: oneLine(redact(this.#title?.text ?? opening ?? ""), 80),
      ...this.#facts,
      models: [...this.#models],
      ending: this.#ending,
      userWords,
      openTasks: tasks.filter(isOpen),
      finishedTasks: tasks.filter((task) => !isOpen(task)),
      files: [...this.#changes.keys()],
      changes: [...this.#changes.values()].flat(),
      failing: this.#commands.failing(),
      passing: this.#commands.passing(),
      compactions: this.#compactions,
      skippedLines,
    });
  }

  #place(record: JsonObject, events: TranscriptEvent[]): void {
    const facts = this.#facts;
    this.sessionId ??= asString(record.sessionId);
    facts.cwd ??= asString(record.cwd);
    if (events.length === 0) return;
    const at = asString(record.timestamp);
    facts.branch = asString(record.gitBranch) ?? facts.branch;
    facts.startedAt ??= at;
    facts.endedAt = later(facts.endedAt, at);
  }

  #mainThread(event: TranscriptEvent, record: JsonObject): void {
    const facts = this.#facts;
    this.#ending = endingAfter(event, this.#ending);
    switch (event.kind) {
      case "words": {
        const at = asString(record.timestamp);
        const canFork = event.source === "prompt" && record.parentUuid !== undefined;
        const parent = canFork ? (asString(record.parentUuid) ?? `start of ${asString(record.sessionId)}`) : undefined;
        this.#words.add({ text: event.text, source: event.source, at }, parent);
        if (!isRequest(event)) break;
        facts.workedAt = later(facts.workedAt, at);
        // "yes" and "go on" carry on the request before.
        if (event.text.length > SHORT_REPLY || !this.#request)
          this.#request = oneLine(redact(event.text.slice(0, 4000)), 200);
        break;
      }
      case "answer":
        facts.lastAnswer = event.text;
        break;
      case "summary":
      case "plan":
      case "planFile":
        facts[event.kind] = event.text;
        break;
      case "usage":
        if (event.model) this.#models.add(event.model);
        break;
      case "title":
        if (event.byUser || !this.#title?.byUser) this.#title = event;
        break;
      case "taskList":
        this.tasks.absorb(event.tasks);
        break;
      case "compaction":
        this.#compactions++;
        break;
    }
  }

  #tool(half: ToolCall | ToolResult, record: JsonObject, isMain: boolean): void {
    const at = asString(record.timestamp);
    const said = half.kind === "result" ? wordsInResult(half, asString(record.version)) : [];
    for (const words of said) this.#words.add({ ...words, at });

    const [call, result] = this.#pairing.add(half) ?? [];
    if (!call || !result || said.length > 0) return;
    const command = shellLine(call.name, call.input);
    if (command && isMain) this.#commands.apply(command, result, at);
    if (result.isError) return;

    const path = editTarget(call.name, call.input);
    if (path) {
      const earlier = this.#changes.get(path)?.filter(({ asked }) => asked !== this.#request) ?? [];
      this.#changes.delete(path);
      this.#changes.set(path, [
        ...earlier.slice(1 - MAX_CHANGES_A_FILE),
        { path, at, model: this.#model, asked: this.#request },
      ]);
      this.#facts.workedAt = later(this.#facts.workedAt, at);
    } else if (call.name === "ExitPlanMode") {
      this.#facts.plan = asString(result.details.plan) ?? asString(call.input.plan) ?? this.#facts.plan;
      this.#facts.planFile = asString(result.details.filePath) ?? this.#facts.planFile;
    } else if (isMain) {
      this.tasks.apply(call, result);
    }
  }
}

/** Timestamps in a transcript can step backwards. */
function later(a: string | undefined, b: string | undefined): string | undefined {
  return a === undefined || (b !== undefined && b > a) ? b : a;
}
