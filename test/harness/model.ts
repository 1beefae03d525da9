import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text as readBody } from "node:stream/consumers";

interface Block {
  type: string;
  text?: string;
  content?: string | Block[];
}

export interface ModelRequest {
  model: string;
  /** The key or token that would be billed. */
  credential?: string;
  bytes: number;
  tools: string[];
  system: string;
  /** All the text of the messages, tool results included. */
  text: string;
  /** The same, since the model last spoke. */
  latest: string;
}

export interface Reply {
  text?: string;
  tool?: string;
  input?: object;
  /** The context size to report. */
  tokens?: number;
  error?: { status: number; type: string; message: string };
  /** Never answer, so that the client can be killed in mid-turn. */
  hang?: boolean;
}

export type Step = Reply | ((request: ModelRequest) => Reply | Promise<Reply>);

function textOf(content: string | Block[] | undefined): string {
  return typeof content === "string"
    ? content
    : (content ?? []).map((block) => block.text ?? textOf(block.content)).join("\n");
}

/** A stand-in for the Messages API on loopback. It plays a script and records what it was told. */
export class ScriptedModel {
  readonly requests: ModelRequest[] = [];
  readonly #routes: { matches: (request: ModelRequest) => boolean; answer: Step }[] = [];
  readonly #server = createServer((request, response) => void this.#serve(request, response));
  #steps: Step[] = [];
  #tokens = 20_000;
  #serial = 0;

  async listen(): Promise<string> {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  close(): void {
    this.#server.closeAllConnections();
    this.#server.close();
  }

  /** The replies to the agent's next requests. After the last, it says "Done." */
  script(...steps: Step[]): void {
    this.#steps = steps;
    this.requests.length = 0;
  }

  /** Answers matching requests outside the script. */
  route(matches: (request: ModelRequest) => boolean, answer: Step): void {
    this.#routes.unshift({ matches, answer });
  }

  /** The requests of the agent's loop, without the client's side calls. */
  get turns(): ModelRequest[] {
    return this.requests.filter(({ tools }) => tools.length > 1);
  }

  async #serve(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const raw = await readBody(incoming).catch(() => "");
    if (!raw || !/^\/v1\/messages(?:\?|$)/.test(incoming.url ?? "")) return void response.writeHead(404).end("{}");
    const body = JSON.parse(raw);
    const messages: { role: string; content: string | Block[] }[] = body.messages;
    const texts = messages.map(({ content }) => textOf(content));
    const request: ModelRequest = {
      model: body.model,
      credential: (incoming.headers["x-api-key"] ?? incoming.headers.authorization)?.toString(),
      bytes: raw.length,
      tools: (body.tools ?? []).map((tool: { name: string }) => tool.name),
      system: textOf(body.system),
      text: texts.join("\n"),
      latest: texts.slice(messages.findLastIndex(({ role }) => role === "assistant") + 1).join("\n"),
    };
    this.requests.push(request);

    const routed = this.#routes.find(({ matches }) => matches(request))?.answer;
    const step = routed ?? (request.tools.length > 1 ? this.#steps.shift() : undefined) ?? { text: "Done." };
    const reply = typeof step === "function" ? await step(request) : step;
    if (reply.error) {
      const { status, ...error } = reply.error;
      response
        .writeHead(status, { "content-type": "application/json", "x-should-retry": "false" })
        .end(JSON.stringify({ type: "error", error }));
    } else if (!reply.hang) {
      this.#stream(response, request.model, reply);
    }
  }

  #stream(response: ServerResponse, model: string, { text = "", tool, input = {}, tokens }: Reply): void {
    const send = (type: string, data: object) =>
      response.write(`event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`);
    const id = `${Date.now()}${this.#serial++}`;
    this.#tokens = tokens ?? this.#tokens;
    const usage = {
      input_tokens: 10,
      cache_creation_input_tokens: 0,
      cache_read_input_tokens: this.#tokens - 10,
      output_tokens: 5,
    };
    response.writeHead(200, { "content-type": "text/event-stream" });
    send("message_start", {
      message: { id: `msg_${id}`, type: "message", role: "assistant", model, content: [], stop_reason: null, usage },
    });
    const blocks = [
      ...(text || !tool
        ? [
            [
              { type: "text", text: "" },
              { type: "text_delta", text },
            ],
          ]
        : []),
      ...(tool
        ? [
            [
              { type: "tool_use", id: `toolu_${id}`, name: tool, input: {} },
              { type: "input_json_delta", partial_json: JSON.stringify(input) },
            ],
          ]
        : []),
    ];
    for (const [index, [content_block, delta]] of blocks.entries()) {
      send("content_block_start", { index, content_block });
      send("content_block_delta", { index, delta });
      send("content_block_stop", { index });
    }
    send("message_delta", { delta: { stop_reason: tool ? "tool_use" : "end_turn" }, usage: { output_tokens: 5 } });
    send("message_stop", {});
    response.end();
  }
}

export const bash = (command: string): Reply => ({ tool: "Bash", input: { command } });
export const write = (file_path: string, content: string): Reply => ({ tool: "Write", input: { file_path, content } });
export const ours = (name: string, input: object = {}): Reply => ({
  tool: `mcp__plugin_handover_handover__${name}`,
  input,
});
