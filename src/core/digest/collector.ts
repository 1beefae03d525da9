import { isOpen } from "#core/document/tasks.ts";
import { OTHER_AGENTS } from "#core/platform/agents.ts";
import { answeredBy, isBare, saysGoOn } from "#core/prose/replies.ts";
import { asString, type JsonObject } from "#core/text/json.ts";
import { redact, redactAll } from "#core/text/redact.ts";
import { oneLine } from "#core/text/text.ts";
import type { ToolCall, ToolResult, TranscriptEvent } from "#core/transcript/events.ts";
import { Pairing } from "#core/transcript/pairing.ts";
import type { Listener } from "#core/transcript/reader.ts";
import { TaskList } from "#core/transcript/task-list.ts";
import { isRequest } from "#core/transcript/user-text.ts";
import { Activity, type Occasion } from "./activity.ts";
import type { Digest, Glimpse } from "./digest.ts";
import { type Ending, endingAfter } from "./ending.ts";
import { Narration } from "./narration.ts";
import { type InTurn, opensTurn, Turns } from "./turns.ts";
import { type UserWords, UserWordsLog, wordsInResult } from "./user-words.ts";

/** For these tools, that a call succeeded is all that counts. */
const OUTCOME_IS_ENOUGH = new Set("Read Edit MultiEdit Write NotebookEdit Grep Glob WebFetch WebSearch".split(" "));

/** What a rewind puts back as it was. */
interface State extends Pick<Digest, "plan" | "planFile" | "summary" | "lastAnswer"> {
  tasks: TaskList;
  /** What the work is done for, in a line. */
  request?: string;
  planning?: string;
  autoTitle?: string;
}

/** Folds a session's events, its subagents' too, into a digest. */
export class Collector implements Listener {
  sessionId?: string;
  readonly #turns = new Turns();
  readonly #words = new UserWordsLog();
  readonly #narration = new Narration();
  readonly #activity = new Activity();
  readonly #pairing = new Pairing();
  readonly #models = new Set<string>();
  readonly #facts: Pick<Digest, "agent" | "cwd" | "branch" | "startedAt" | "endedAt" | "workedAt" | "firstRecord">;
  #isScript?: boolean;
  /** The state before each turn. */
  readonly #before: State[] = [];
  #state: State = { tasks: new TaskList() };
  #lastWords?: InTurn<UserWords>;
  #kept?: string;
  #name?: string;
  #continues?: Digest["continues"];
  #ending: Ending = { kind: "empty" };
  #compactions = 0;
  #model?: string;

  /** `cwd` is the session's folder, for a reading that starts after its first record. */
  constructor(cwd?: string) {
    this.#facts = { agent: "claude", cwd };
  }

  record(record: JsonObject, told: TranscriptEvent[]): void {
    const isMain = record.isSidechain !== true;
    const events = isMain && told.length > 0 ? this.#withoutRepeat(told) : told;
    if (isMain) this.#place(record, events);
    for (const event of events) {
      if (event.kind === "usage") {
        this.#model = event.model;
        if (isMain && event.model) this.#models.add(event.model);
        continue;
      }
      const occasion = this.#occasion(record, isMain);
      if (isMain) this.#mainThread(event, occasion);
      if (event.kind === "call" || event.kind === "result") this.#tool(event, occasion, asString(record.version));
    }
  }

  readonly isBodyNeeded = (callId: string): boolean =>
    !OUTCOME_IS_ENOUGH.has(this.#pairing.waitingCall(callId)?.name ?? "");

  get cwd(): string | undefined {
    return this.#facts.cwd;
  }

  get tasks(): TaskList {
    return this.#state.tasks;
  }

  glimpse(userWords = this.#words.list(this.#turns)): Glimpse {
    const { autoTitle, plan } = this.#state;
    const said = userWords.filter(({ rewound }) => !rewound);
    const requests = said.filter(isRequest);
    const opening = requests.find(({ text }) => !saysGoOn(text))?.text ?? plan ?? (requests[0] ?? said[0])?.text;
    const line = (text = "") => oneLine(redact(text.slice(0, 4000)), 80);
    return {
      title: line(this.#name ?? autoTitle ?? opening),
      ...this.#facts,
      ending: this.#ending,
      lastRequest: line(requests.findLast(({ text }) => !saysGoOn(text))?.text) || undefined,
    };
  }

  digest(id: string, skippedLines: number): Digest {
    const { tasks: list, plan, planFile, summary, lastAnswer, planning } = this.#state;
    const tasks = list.list();
    const userWords = this.#words.list(this.#turns);
    const done = this.#activity.done(this.#turns, this.cwd);
    const { story, next } = this.#narration.told(this.#turns, this.#activity.commitNotes());
    return redactAll({
      id,
      ...this.glimpse(userWords),
      isScript: this.#isScript,
      models: [...this.#models],
      userWords,
      openTasks: tasks.filter(isOpen),
      finishedTasks: tasks.filter((task) => !isOpen(task)),
      ...done,
      steps: { ...done.steps, next, planning },
      story,
      plan,
      planFile,
      summary,
      lastAnswer,
      continues: this.#continues,
      compactions: this.#compactions,
      skippedLines,
    });
  }

  /** A prompt that is kept through a handover at a full context is recorded again, straight after the summary. */
  #withoutRepeat(events: TranscriptEvent[]): TranscriptEvent[] {
    const [[first], kept] = [events, this.#kept];
    this.#kept = first?.kind === "summary" && this.#ending.kind === "unanswered" ? this.#lastWords?.text : undefined;
    return first?.kind === "words" && first.text === kept ? [] : events;
  }

  #occasion(record: JsonObject, isMain: boolean): Occasion {
    const at = asString(record.timestamp);
    const turn = isMain ? this.#turns.current : this.#turns.during(at);
    const asked = (this.#before[turn + 1] ?? this.#state).request;
    return {
      turn,
      at,
      isMain,
      asked,
      model: this.#model,
      branch: this.#facts.branch,
      folder: this.cwd,
      cwd: asString(record.cwd),
    };
  }

  #place(record: JsonObject, events: TranscriptEvent[]): void {
    const facts = this.#facts;
    this.sessionId ??= asString(record.sessionId);
    facts.cwd ??= asString(record.cwd);
    if (record.agent) facts.agent = OTHER_AGENTS.find((name) => name === record.agent) ?? facts.agent;
    const isPrompt = record.type === "user" && events.some(opensTurn);
    const undone = this.#turns.place(record, isPrompt);
    if (undone !== undefined) this.#state = this.#before[undone] ?? this.#state;
    if (record.undoes && undone !== undefined) this.#wentBack(undone);
    if (isPrompt) {
      this.#isScript = asString(record.entrypoint)?.startsWith("sdk") || undefined;
      facts.firstRecord ??= asString(record.uuid);
      this.#keepStateBefore();
    }
    if (isPrompt && record.permissionMode)
      this.#state.planning = record.permissionMode === "plan" ? (this.#state.planning ?? "") : undefined;
    if (events.length === 0) return;
    const at = asString(record.timestamp);
    facts.branch = asString(record.gitBranch) ?? facts.branch;
    facts.startedAt ??= at;
    facts.endedAt = later(facts.endedAt, at);
  }

  /** A rewind that is a record of its own need not put the files back. */
  #wentBack(undone: number): void {
    this.#activity.keepChanges(undone, this.#turns.current);
    this.#keepStateBefore();
    this.#ending = { kind: "answered" };
  }

  /** What a rewind of the current turn comes back to. */
  #keepStateBefore(): void {
    this.#before[this.#turns.current] = this.#state;
    this.#state = { ...this.#state, tasks: this.#state.tasks.copy() };
  }

  #mainThread(event: TranscriptEvent, occasion: Occasion): void {
    const { turn, at } = occasion;
    const state = this.#state;
    const command = this.#lastWords;
    if (command?.local && (event.kind === "answer" || event.kind === "call") && this.#ending.kind !== "cut-off") {
      command.local = undefined; // It has started a turn after all.
      this.#asked(command);
    }
    this.#ending = endingAfter(event, this.#ending);
    this.#narration.hear(event, occasion);
    switch (event.kind) {
      case "words": {
        const { text, source, local } = event;
        const asking = source === "prompt" ? this.#narration.lastWord(this.#turns) : undefined;
        const words = { text, source, local, at, turn, question: asking && answeredBy(text, asking) };
        this.#words.add(words);
        if (source !== "queued") this.#lastWords = words;
        this.#asked(words);
        break;
      }
      case "message":
      case "injected":
        this.#words.settleQueue(event.text);
        if (event.kind === "message") this.#lastWords = undefined;
        break;
      case "shellOutput":
        if (command?.source === "shell")
          this.#activity.ran(command.text.slice(2), { text: event.text, isError: false, details: {} }, occasion);
        break;
      case "finished":
        this.#activity.finished(event.id);
        this.#lastWords = undefined;
        break;
      case "pullRequest":
        this.#activity.linked(event.text, occasion);
        break;
      case "answer":
        state.lastAnswer = event.text;
        break;
      case "planMode":
        state.planning = event.text;
        break;
      case "plan":
      case "planFile":
        state.planning = undefined;
        state[event.kind] = event.text;
        break;
      case "summary":
        state.summary = event.text;
        break;
      case "title":
        if (event.byUser) this.#name = event.text;
        // The client repeats the title that it made of the first prompt, even when that was rewound.
        else if (!this.#turns.isRewound(1)) state.autoTitle = event.text;
        break;
      case "continues":
        this.#continues ??= { sessions: [event.session], at: at ?? "" };
        break;
      case "taskList":
        state.tasks.absorb(event.tasks);
        break;
      case "compaction":
        this.#compactions++;
        break;
    }
  }

  #asked(words: UserWords): void {
    if (!isRequest(words)) return;
    this.#facts.workedAt = later(this.#facts.workedAt, words.at);
    this.#narration.asked(saysGoOn(words.text));
    // "yes" and "go on" carry on the request before.
    if (!isBare(words.text) || !this.#state.request)
      this.#state.request = oneLine(redact(words.text.slice(0, 1000)), 200);
  }

  #tool(half: ToolCall | ToolResult, occasion: Occasion, version: string | undefined): void {
    const { turn, at, isMain } = occasion;
    if (half.kind === "call" && isMain) this.#activity.called(half, occasion);
    const said = half.kind === "result" ? wordsInResult(half, version) : [];
    for (const words of said) this.#words.add({ ...words, at, turn });

    const [call, result] = this.#pairing.add(half) ?? [];
    if (!call || !result) return;
    this.#activity.answered(call, result, occasion, said.length > 0 && result.isError);
    if (isMain) this.#narration.hearTool(call, result, occasion);
    if (result.isError) return;

    const state = this.#state;
    if (this.#activity.changedAt === at) this.#facts.workedAt = later(this.#facts.workedAt, at);
    if (call.name === "EnterPlanMode") state.planning ??= "";
    if (call.name === "ExitPlanMode") {
      state.plan = asString(result.details.plan) ?? asString(call.input.plan) ?? state.plan;
      state.planFile = asString(result.details.filePath) ?? state.planFile;
      state.planning = undefined;
    } else if (isMain) {
      state.tasks.apply(call, result);
    }
  }
}

/** Timestamps in a transcript can step backwards. */
function later(a: string | undefined, b: string | undefined): string | undefined {
  return a === undefined || (b !== undefined && b > a) ? b : a;
}
