import { createInterface } from "node:readline";
import { Client, type Transport } from "@modelcontextprotocol/client";
import { CLI, flattenHookOutput, type HookOutput, type Sandbox } from "./sandbox.ts";

/** `handover mcp` in a sandbox, driven by the official MCP client. */
export class Mcp {
  readonly client = new Client({ name: "test", version: "1" });
  readonly #box: Sandbox;

  private constructor(box: Sandbox) {
    this.#box = box;
  }

  static async start(box: Sandbox): Promise<Mcp> {
    const { child } = box.start(process.execPath, [CLI, "mcp"]);
    const transport: Transport = {
      start: async () =>
        void createInterface(child.stdout).on("line", (line) => transport.onmessage?.(JSON.parse(line))),
      send: async (message) => void child.stdin.write(`${JSON.stringify(message)}\n`),
      close: async () => void child.stdin.end(),
    };
    const mcp = new Mcp(box);
    await mcp.client.connect(transport);
    return mcp;
  }

  async call(name: string, input: object = {}): Promise<string> {
    const { content, isError } = await this.client.callTool({ name, arguments: { ...input } });
    const text = content.map((block) => (block.type === "text" ? block.text : "")).join("");
    return isError ? `Error: ${text}` : text;
  }

  /** Sends an event as an `mcp_tool` hook does, with objects as JSON text. */
  async hook(event: string, input: object = {}): Promise<HookOutput> {
    const fields = Object.entries({ hook_event_name: event, session_id: "s1", cwd: this.#box.project, ...input });
    const flat = fields.map(([key, value]) => [key, typeof value === "string" ? value : JSON.stringify(value)]);
    return flattenHookOutput(await this.call("hook", Object.fromEntries(flat)));
  }

  beforeShell(command: string, input: object = {}): Promise<HookOutput> {
    return this.hook("PreToolUse", { tool_name: "Bash", tool_input: { command }, ...input });
  }

  beforeEdit(path: string, input: object = {}): Promise<HookOutput> {
    return this.hook("PreToolUse", { tool_name: "Edit", tool_input: { file_path: this.#box.path(path) }, ...input });
  }
}
