// The part of the client's interface for mods that we use. The client writes the whole of it beside a mod that it loads.

export interface Message {
  role: "user" | "assistant";
  text: string;
  toolUses: { tool: string; input: unknown }[];
  toolResults?: { text: string }[];
}

export interface Usage {
  context: {
    tokens?: number;
    breakdown?: { maxTokens: number; autoCompactThreshold?: number; modelLabel?: string; model: string };
  };
  rateLimits: { kind: string; percentUsed: number; resetsAt?: string }[];
}

export type Forked = { isAnswered: true; text: string } | { isAnswered: false; reason: string };

export interface Engine {
  mcp: {
    call(
      server: string,
      tool: string,
      input: object,
      options: { asApp: true },
    ): Promise<{ content: { text?: string }[]; isError: boolean }>;
  };
  session: {
    id(): Promise<string>;
    cwd(): Promise<string>;
    model(): Promise<string>;
    messages(): Promise<Message[]>;
    info(): Promise<{ transcriptPath: string }>;
    usage(options?: { breakdown: "summary" }): Promise<Usage>;
  };
  process: { hookEnv(): Promise<Record<string, string>> };
  settings: { read(query: { key: string }): Promise<unknown> };
  state: { get(reference: { plugin: "engine"; key: "mode" }): Promise<{ value?: string }> };
  model: { fork(request: { prompt: string }, options: { signal: AbortSignal }): Promise<Forked> };
  ui: { log(text: string, options?: { to: "debug" }): void; invalidate(event: "ui.render"): void };
  clock: Record<"after" | "every", (milliseconds: number, action: () => void) => { cancel(): void }>;
  command: {
    register(command: { name: string; description: string; argumentHint: string }): Promise<unknown>;
    run(command: { command: string }): Promise<unknown>;
  };
  prompt: { submit(prompt: { text: string }): Promise<unknown> };
}

/** Each event's input, and its result. */
export interface Events {
  "session.start": [object, unknown];
  "session.measure": [object, unknown];
  "classic.StopFailure": [{ error: string }, unknown];
  "turn.start": [{ agentId?: string }, unknown];
  "session.compact": [
    { trigger: string; agentId?: string; instructions?: string; messages: readonly Message[] },
    { messages?: readonly Message[]; skip?: string },
  ];
  "command.run": [{ args: string }, { text?: string }];
  "ui.render": [{ props: { text: string | null; columns: number } }, unknown];
  "tool.check": [
    { tool: string; input: unknown },
    { decision: "allow" | "ask" | "deny" } & Partial<
      Record<"rule" | "hook" | "plugin" | "setting" | "ceiling", string>
    >,
  ];
}

export type Hook<Name extends keyof Events> = (
  $: Engine,
  event: Events[Name][0],
  next: (event: Events[Name][0]) => Promise<Events[Name][1]>,
) => Promise<Events[Name][1]>;

export interface On {
  <Name extends keyof Events>(name: Name, hook: Hook<Name>): void;
  <Name extends keyof Events>(name: Name, matcher: object, hook: Hook<Name>): void;
}
