import { commitMessage } from "#core/digest/git-work.ts";
import { asObjects, asString, type JsonObject } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { oneLine, printable } from "#core/text/text.ts";
import type { ToolCall, ToolResult, TranscriptEvent } from "#core/transcript/events.ts";
import { Pairing } from "#core/transcript/pairing.ts";
import type { Listener } from "#core/transcript/reader.ts";
import { Run } from "#core/transcript/run.ts";
import { editTarget, pathIn } from "#core/transcript/tools.ts";
import { isRequest } from "#core/transcript/user-text.ts";

/** A stretch of the conversation: a prompt's turn, a task, or a slice of a long turn. */
export interface Segment {
  id: number;
  /** How much the context grew during it. */
  tokens: number;
  prompt?: string;
  task?: string;
  /** File names, weighted by how much was done to them. */
  files: [name: string, weight: number][];
  /** How the agent described its commands and searches. */
  actions: string[];
  /** What its commits, its plan and the session were called. Older stored segments lack this and `said`. */
  titles?: string[];
  /** How the agent's remarks began. */
  said?: string[];
  /** The name that a model gave it. */
  topic?: string;
}

/** What is in a session's context. It is plain data, so the daemon can store it and go on later. */
export interface Context {
  /** The size at the last reply. It equals `base.tokens` plus the segments' tokens. */
  tokens: number;
  /** What the first reply already saw: the system prompt and tools, and after a compaction its summary. */
  base: { name: "setup" | "summary" | "earlier"; tokens: number };
  segments: Segment[];
  nextId: number;
  /** Subjects by id, since TaskUpdate names only the id. */
  tasks: [id: string, subject: string][];
  largestResults: { tool: string; target: string; characters: number }[];
}

/** A turn is cut at the next tool call after it has grown by this much. */
const SLICE_TOKENS = 15_000;
const MAX_SEGMENTS = 150;
const MAX_DETAILS = 12;
const MAX_NOTES = 6;
const MAX_TASKS = 100;
const EDIT_WEIGHT = 3;

export function emptyContext(name: Context["base"]["name"] = "setup"): Context {
  return { tokens: 0, base: { name, tokens: 0 }, segments: [], nextId: 1, tasks: [], largestResults: [] };
}

function clean(text: string, max: number): string {
  return oneLine(printable(redact(text.slice(0, 4000))), max);
}

function headingOf(markdown: string | undefined): string | undefined {
  return markdown && /^#+ (.+)/.exec(markdown.trimStart())?.[1];
}

/** The heading of a plan or of a new document, or the subject of a commit. */
function titleIn(tool: string, input: JsonObject): string | undefined {
  if (tool === "ExitPlanMode") return headingOf(asString(input.plan));
  if (tool === "Write" && pathIn(input)?.endsWith(".md")) return headingOf(asString(input.content));
  const command = asString(input.command);
  if (!command || !/\bgit\b.* commit\b/.test(command)) return undefined;
  return commitMessage(new Run({ command, output: "", isError: false, cwd: "." }))?.split("\n")[0];
}

/** Cuts a session's main thread into segments, and sizes them by its usage records. */
export class Segmenter implements Listener {
  readonly context: Context;
  readonly #pairing = new Pairing();

  constructor(context: Context) {
    this.context = context;
  }

  record(record: JsonObject, events: TranscriptEvent[]): void {
    if (record.isSidechain === true) return;
    for (const event of events) {
      if (event.kind === "usage") this.#resize(event.tokens);
      else if (event.kind === "compaction") this.#compact();
      else if (event.kind === "summary") this.#resume(event.text);
      else if (event.kind === "plan") this.#plan(event.text);
      else if (event.kind === "words" && isRequest(event)) this.#open({ prompt: clean(event.text, 300) });
      else if (event.kind === "call") this.#call(event);
      else if (event.kind === "answer") this.#note("said", event.text);
      else if (event.kind === "title") this.#title(event.text);
      const pair = this.#pairing.add(event);
      if (pair) this.#weigh(...pair);
    }
  }

  get #current(): Segment {
    return this.context.segments.at(-1) ?? this.#open({});
  }

  #open(about: Pick<Segment, "prompt" | "task">): Segment {
    const { segments } = this.context;
    const segment: Segment = { id: this.context.nextId++, tokens: 0, files: [], actions: [], ...about };
    segments.push(segment);
    if (segments.length > MAX_SEGMENTS) {
      const [oldest, next] = segments.splice(0, 2) as [Segment, Segment];
      segments.unshift({ ...(oldest.tokens >= next.tokens ? oldest : next), tokens: oldest.tokens + next.tokens });
    }
    return segment;
  }

  /** No request follows a compaction in mid-turn, but its summary says what was under way. */
  #resume(summary: string): void {
    const work = /Current Work\W+(?:.{0,120}?\b(?:middle of|working on|was) )?(.+)/.exec(summary)?.[1];
    if (work) this.#open({ task: clean(work, 120) });
  }

  #plan(text: string): void {
    this.#open({ prompt: clean(text, 300) });
    this.#note("titles", headingOf(text));
  }

  /** The client repeats the session's title all along, but made it from the first request. */
  #title(text: string): void {
    const { base, segments } = this.context;
    if (base.name === "setup" && segments.length === 1) this.#note("titles", text);
  }

  #note(kind: "titles" | "said", text: string | undefined): void {
    if (!text) return;
    const segment = this.#current;
    const notes = segment[kind] ?? [];
    if (notes.length < MAX_NOTES) segment[kind] = [...new Set([...notes, clean(text, 160)])];
  }

  #compact(): void {
    const { nextId, tasks } = this.context;
    Object.assign(this.context, emptyContext("summary"), { nextId, tasks });
  }

  #resize(tokens: number): void {
    const { context } = this;
    const growth = tokens - context.tokens;
    if (context.tokens === 0) context.base.tokens = tokens;
    else if (growth > 0) this.#current.tokens += growth;
    else this.#shrink(-growth);
    context.tokens = tokens;
  }

  /** A rewind, or thinking that the API dropped, takes away what came last. */
  #shrink(amount: number): void {
    let left = amount;
    for (const part of [this.context.base, ...this.context.segments].reverse()) {
      const taken = Math.min(left, part.tokens);
      part.tokens -= taken;
      left -= taken;
    }
  }

  #call({ name, input }: ToolCall): void {
    const started = this.#startedTask(name, input);
    if (started && started !== this.#current.task) this.#open({ task: started });
    else if (this.#current.tokens >= SLICE_TOKENS) this.#open({ task: this.#current.task });

    this.#note("titles", titleIn(name, input));
    const { files, actions } = this.#current;
    const path = pathIn(input);
    const action = asString(input.description ?? input.query ?? input.skill);
    if (path) {
      const file = clean(path.split(/[\\/]/).slice(-2).join("/"), 80);
      const known = files.find(([other]) => other === file);
      const weight = editTarget(name, input) ? EDIT_WEIGHT : 1;
      if (known) known[1] += weight;
      else if (files.length < 2 * MAX_DETAILS) files.push([file, weight]);
    } else if (action && !/^(?:Task[A-Z]|ToolSearch)/.test(name) && actions.length < MAX_DETAILS) {
      actions.push(clean(action, 80));
    }
  }

  #startedTask(tool: string, input: JsonObject): string | undefined {
    if (tool === "TaskUpdate" && input.status === "in_progress") {
      return this.context.tasks.findLast(([id]) => id === input.taskId)?.[1];
    }
    const todo =
      tool === "TodoWrite" && asString(asObjects(input.todos).find(({ status }) => status === "in_progress")?.content);
    return todo ? clean(todo, 120) : undefined;
  }

  #weigh({ name, input }: ToolCall, { text }: ToolResult): void {
    const { context } = this;
    const taskId = name === "TaskCreate" && /#(\w+)/.exec(text)?.[1];
    if (taskId)
      context.tasks = [...context.tasks.slice(-MAX_TASKS), [taskId, clean(asString(input.subject) ?? "", 120)]];

    if (text.length <= (context.largestResults[MAX_DETAILS - 1]?.characters ?? 0)) return;
    const file = pathIn(input)?.split(/[\\/]/).slice(-3).join("/");
    const subject = file ?? asString(input.command ?? input.pattern ?? input.url ?? input.query ?? input.description);
    const target = clean(subject ?? "", 70);
    context.largestResults = [...context.largestResults, { tool: clean(name, 40), target, characters: text.length }]
      .sort((a, b) => b.characters - a.characters)
      .slice(0, MAX_DETAILS);
  }
}
