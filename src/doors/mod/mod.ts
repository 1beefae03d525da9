// Runs inside the client, as it is, with no Node. All that takes thought is asked of the MCP server.
import type { Engine, Message, On, Usage } from "./engine.ts";

const SERVER = "plugin:handover:handover";
const SECOND = 1000;

export function register(on: On): void {
  on("session.start", async ($, event, next) => {
    await offerFresh($);
    return next(event);
  });
  on("turn.start", async ($, event, next) => {
    if (!event.agentId) void report($);
    return next(event);
  });
  on("session.measure", async ($, event, next) => {
    void report($);
    return next(event);
  });
  on("classic.StopFailure", async ($, event, next) => {
    if (event.error === "rate_limit") await tellOfOtherAgents($);
    return next(event);
  });
  on("ui.render", { component: "StatusLine" }, async ($, event, next) => {
    watchLine($, event.props.columns);
    return next(line && !event.props.text ? { ...event, props: { ...event.props, text: line } } : event);
  });
  on("session.compact", async ($, event, next) => {
    const isOurs = !event.agentId && event.trigger !== "precompute";
    const messages = isOurs ? await replaceConversation($, event.messages, event.instructions) : undefined;
    return messages ? { messages } : next(event);
  });
  on("command.run", { command: "fresh" }, async ($, event) => ({ text: await startFresh($, event.args) }));
  on("tool.check", { tool: HARMLESS }, async (_, event, next) => {
    const verdict = await next(event);
    // A rule, a hook or an organisation that wants the question has it.
    const isOpen = !(verdict.rule ?? verdict.hook ?? verdict.plugin ?? verdict.setting ?? verdict.ceiling);
    return verdict.decision === "ask" && isOpen && needsNoApproval(event.tool, event.input)
      ? { decision: "allow" as const }
      : verdict;
  });
}

/** Whether the server has ever answered. Where a policy denies it, the person hears nothing of us. */
let isServed = false;

/** Calls one of the features' `ModCalls`. */
async function ask<Answer>($: Engine, call: string, input: object): Promise<Answer> {
  const [session, cwd, info] = await Promise.all([$.session.id(), $.session.cwd(), $.session.info()]);
  const _caller = { session, cwd, transcript: info.transcriptPath };
  const { content, isError } = await $.mcp.call(SERVER, "mod", { ...input, call, _caller }, { asApp: true });
  isServed = true;
  const text = content[0]?.text ?? "";
  if (isError) throw new Error(text);
  return JSON.parse(text);
}

function causeOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/\s+/g, " ").replace(/\.? ?$/, ".");
}

// The line

interface Measured {
  model: string;
  tokens?: number;
  hasReplied: boolean;
  at: number;
  usage: Promise<Usage | undefined>;
}

let hasFresh = false;
/** The id of the client's process, which a naming call needs and the server is not told. */
let client: string | undefined;
let measured: Measured | undefined;
let line = "";
let columns = 0;
/** What the server was last told, and how many looks ago. */
let told = { news: "", looksAgo: 0 };

/** Topics change with no event of the client's. */
const LOOKS_FOR_TOPICS = 3;
const MEASURE_EVERY = 120 * SECOND;

function watchLine($: Engine, width: number): void {
  if (width === columns) return;
  // The server may not be up yet. Once it has said that there is no line, only a turn asks again.
  if (columns === 0) $.clock.every(SECOND, () => void ((line || !told.news) && report($)));
  columns = width;
  void report($);
}

/** The working window is slow to work out. It changes with the model, with its first reply, and seldom otherwise. */
async function breakdownOf($: Engine, tokens?: number): Promise<Usage["context"]["breakdown"]> {
  const model = await $.session.model();
  const hasReplied = measured?.model === model && (measured.hasReplied || measured.tokens !== tokens);
  if (measured?.model !== model || measured.hasReplied !== hasReplied || Date.now() - measured.at > MEASURE_EVERY) {
    const usage = $.session.usage({ breakdown: "summary" }).catch(() => undefined);
    measured = { model, tokens, hasReplied, at: Date.now(), usage };
  }
  return (await measured.usage)?.context.breakdown;
}

/** Tells the server how full the context is, and takes the line that it draws. */
async function report($: Engine): Promise<void> {
  try {
    client ??= (await $.process.hookEnv()).CLAUDE_PID;
    const [{ context, rateLimits }, statusLine] = await Promise.all([
      $.session.usage(),
      $.settings.read({ key: "statusLine" }),
    ]);
    const breakdown = await breakdownOf($, context.tokens);
    const news = {
      tokens: context.tokens,
      window: breakdown?.maxTokens,
      compactsAt: breakdown?.autoCompactThreshold,
      model: breakdown?.modelLabel ?? breakdown?.model,
      rateLimits,
      hasFresh,
      client,
      // Where a command draws a line, be it ours or the user's own, we draw none.
      columns: statusLine ? 0 : columns,
    };
    const isSame = JSON.stringify(news) === told.news;
    if (isSame && (!line || ++told.looksAgo < LOOKS_FOR_TOPICS)) return;
    const drawn = await ask<{ line: string }>($, "line", news);
    told = { news: JSON.stringify(news), looksAgo: 0 };
    if (drawn.line !== line) $.ui.invalidate("ui.render");
    line = drawn.line;
  } catch (error) {
    $.ui.log(`The line was not drawn. ${causeOf(error)}`, { to: "debug" });
  }
}

// Handing over

interface Question {
  prompt: string;
  timeoutSeconds: number;
}

interface HandedOver {
  notice: string;
  /** What the agent goes on from. */
  text?: string;
}

/** Has a fork of the conversation write the change. */
async function askFork($: Engine, { prompt, timeoutSeconds }: Question): Promise<string> {
  const late = new AbortController();
  const timer = $.clock.after(timeoutSeconds * SECOND, () => late.abort());
  const reply = await $.model.fork({ prompt }, { signal: late.signal }).finally(() => timer.cancel());
  if (reply.isAnswered) return reply.text;
  if (reply.reason === "nothing-to-fork") throw new Error("A resumed session can be forked only after a prompt");
  throw new Error(`The model gave no answer ${late.signal.aborted ? `in ${timeoutSeconds} s` : `(${reply.reason})`}`);
}

/** Without messages, the client compacts as it always does. */
async function replaceConversation(
  $: Engine,
  messages: readonly Message[],
  focus?: string,
): Promise<Message[] | undefined> {
  // A prompt that is not answered yet stays as it is, with its images. Other kept messages would be recorded twice.
  const prompt = messages
    .slice(1)
    .slice(-1)
    .filter(({ role, toolResults }) => role === "user" && !toolResults?.length);
  const latest = lastMessages(messages);
  try {
    const question = await ask<Question | null>($, "askAtFullContext", { focus, latest, mode: await modeOf($) });
    if (!question) return undefined;
    const answer = await askFork($, question);
    const input = { answer, latest: latest.slice(0, latest.length - prompt.length), mode: await modeOf($) };
    const { notice, text = "" } = await ask<HandedOver>($, "replaceConversation", input);
    $.ui.log(notice);
    return [{ role: "user", text, toolUses: [] }, ...prompt];
  } catch (error) {
    $.ui.log(`No handover, so Claude Code compacts instead. ${causeOf(error)}`, isServed ? undefined : { to: "debug" });
    return undefined;
  }
}

/** The permission mode. Where the client doesn't tell, the server goes by the transcript. */
async function modeOf($: Engine): Promise<string | undefined> {
  try {
    return (await $.state.get({ plugin: "engine", key: "mode" })).value;
  } catch {
    return undefined;
  }
}

const LAST_MESSAGES = 12;

function lastMessages(messages: readonly Message[]): object[] {
  return messages.slice(-LAST_MESSAGES).map(({ role, text, toolUses, toolResults = [] }) => ({
    role,
    text,
    calls: toolUses.map(({ tool, input }) => ({ tool, input })),
    results: toolResults.map((result) => ({ text: result.text })),
  }));
}

async function offerFresh($: Engine): Promise<void> {
  const description = "Hand over, clear the context, and go on with the first next step";
  // The user may have a command of this name.
  hasFresh = await $.command.register({ name: "fresh", description, argumentHint: "[focus]" }).then(
    () => true,
    () => false,
  );
}

async function startFresh($: Engine, focus: string): Promise<string> {
  try {
    const messages = await $.session.messages();
    if (!messages.some(({ role }) => role === "assistant")) return "There is nothing to hand over yet.";
    const latest = lastMessages(messages);
    const answer = await askFork($, await ask($, "askForChange", { focus, latest }));
    const { notice, text } = await ask<HandedOver>($, "saveForFresh", { answer });
    // A command can't run another, so this waits until it has returned.
    $.clock.after(0, () => void clearAndGoOn($, text));
    return notice;
  } catch (error) {
    return `Nothing was cleared, since there is no handover. ${causeOf(error)} /handover tries in this conversation.`;
  }
}

async function clearAndGoOn($: Engine, text?: string): Promise<void> {
  try {
    await $.command.run({ command: "clear" });
    if (text) await $.prompt.submit({ text });
  } catch (error) {
    $.ui.log(
      `The handover is saved, but the next session did not start. ${causeOf(error)} Type /clear, then "continue".`,
    );
  }
}

async function tellOfOtherAgents($: Engine): Promise<void> {
  const offer = await ask<string | null>($, "offerToContinue", {}).catch(() => null);
  if (offer) $.ui.log(offer);
}

// Permissions

/** Those that only read, the review's and the board's. By name, since the client would wake the mod to try a pattern on every call. */
const HARMLESS = [
  "facts",
  "brief",
  "recall",
  "sessions",
  "digest",
  "review",
  "review_brief",
  "review_submit",
  "job",
].map((name) => `mcp__plugin_handover_handover__${name}`);
/** The others are the user's to say. */
const REVIEW_STEPS = ["status", "vet-plan", "vet-code", "done", "recheck", "rollback"];
const JOB_STEPS = ["list", "show", "add", "import", "claim", "note", "release"];

function needsNoApproval(tool: string, input: unknown): boolean {
  const {
    action = "",
    session = "",
    sync,
    issues,
  } = (input ?? {}) as { action?: string; session?: string; sync?: unknown; issues?: unknown };
  if (tool.endsWith("__job")) return JOB_STEPS.includes(action) && !sync && !issues;
  // A session that is named by its path could be any file.
  return tool.endsWith("__review") ? REVIEW_STEPS.includes(action) : /^[\w-]*$/.test(session);
}
