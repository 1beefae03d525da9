// Runs inside OpenCode. All that takes thought is asked of `agent.cjs`, under Node.

import { spawn } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { asNumber, asObject, asString, type JsonObject, parseObject } from "#core/text/json.ts";
import { MINUTE, SECOND } from "#core/text/units.ts";
import { SessionCopy, sessionOfEvent } from "./opencode-sessions.ts";

type Ask = (request: { path: { id: string } }) => Promise<{ data?: unknown }>;

/** The part of OpenCode's interface that we use. */
interface Host {
  directory: string;
  client: {
    session: { get: Ask; messages: Ask };
    tui: { showToast(request: { body: { message: string; variant: "info"; duration: number } }): Promise<unknown> };
  };
}

interface Plugin {
  config(config: { mcp?: JsonObject; permission?: JsonObject | string }): Promise<void>;
  "chat.message"(input: { sessionID: string }, output: { message: { id: string }; parts: JsonObject[] }): Promise<void>;
  "tool.execute.before"(input: { tool: string; sessionID: string }, output: { args: unknown }): Promise<void>;
  event(input: { event: { type: string; properties: JsonObject } }): Promise<void>;
}

/** A turn can last for hours, and be killed. */
const CHECKPOINT_EVERY = 30 * SECOND;

/** `launcher` is the command line that starts one of our bundles by its name. */
export function plugin([program = "node", ...launcher]: string[]): (host: Host) => Promise<Plugin> {
  return async ({ directory, client }) => {
    /** A subagent's session has no copy. */
    const sessions = new Map<string, SessionCopy | undefined>();
    let checkpointedAt = Date.now();

    /** An event that is given as an argument is answered even if OpenCode exits now. It never fails the session. */
    function hook(event: string, session: string, more: JsonObject = {}, outlives = false): Promise<JsonObject> {
      const input = JSON.stringify({ hook_event_name: event, session_id: session, cwd: directory, ...more });
      const args = [...launcher, "agent", "opencode", ...(outlives ? [input] : [])];
      return new Promise((resolve) => {
        const child = spawn(program, args, {
          detached: outlives,
          stdio: ["pipe", "pipe", "ignore"],
          timeout: 2 * MINUTE,
          windowsHide: true,
        });
        let output = "";
        child.stdout.setEncoding("utf8").on("data", (chunk: string) => {
          output += chunk;
        });
        child.stdin.on("error", () => undefined).end(outlives ? "" : input);
        child.on("error", () => resolve({}));
        child.on("close", () => {
          const { systemMessage: message, hookSpecificOutput } = parseObject(output) ?? {};
          if (typeof message === "string")
            client.tui.showToast({ body: { message, variant: "info", duration: 15 * SECOND } }).catch(() => undefined);
          resolve(asObject(hookSpecificOutput));
        });
      });
    }

    async function checkpoint(session: string, error?: JsonObject): Promise<unknown> {
      const copy = sessions.get(session);
      if (!copy || !(copy.isDirty || error)) return undefined;
      [copy.isDirty, checkpointedAt] = [false, Date.now()];
      const path = join(mkdtempSync(join(tmpdir(), "handover-export-")), "session.json");
      writeFileSync(path, copy.export(error));
      return hook("Stop", session, { transcript_path: path }, true);
    }

    /** What a session is told with its first prompt. */
    async function start(id: string): Promise<string | undefined> {
      const [info, messages] = await Promise.all([
        client.session.get({ path: { id } }),
        client.session.messages({ path: { id } }),
      ]);
      const copy = asObject(info.data).parentID ? undefined : new SessionCopy(asObject(info.data), messages.data);
      sessions.set(id, copy);
      return (
        copy &&
        asString((await hook("SessionStart", id, { source: copy.isEmpty ? "startup" : "resume" })).additionalContext)
      );
    }

    return {
      async config(config) {
        config.mcp = { handover: { type: "local", command: [program, ...launcher, "mcp"] }, ...config.mcp };
        if (typeof config.permission !== "string") config.permission = { handover_done: "ask", ...config.permission };
      },
      async "chat.message"({ sessionID }, { message, parts }) {
        const text = sessions.has(sessionID) ? undefined : await start(sessionID).catch(() => undefined);
        // Parts are ordered by their ids, and the brief comes before the prompt.
        const id = `${asString(parts[0]?.id)?.slice(0, 16) ?? `prt_${message.id.slice(4, 16)}`}00000000000000`;
        if (text) parts.unshift({ id, sessionID, messageID: message.id, type: "text", synthetic: true, text });
        if (sessions.get(sessionID)) await hook("UserPromptSubmit", sessionID);
      },
      async "tool.execute.before"({ tool, sessionID }, { args }) {
        const isOurs = tool.startsWith("handover_");
        const mayHandOver = isOurs || (tool === "bash" && /handover|cli\.cjs/.test(String(asObject(args).command)));
        if (mayHandOver || Date.now() - checkpointedAt > CHECKPOINT_EVERY)
          await checkpoint(sessionID).catch(() => undefined);
        if (tool !== "bash" && !isOurs) return;
        const caller = sessions.get(sessionID) ? sessionID : "";
        const { permissionDecisionReason: refusal } = await hook("PreToolUse", caller, {
          tool_name: tool,
          tool_input: args,
        });
        if (refusal) throw new Error(String(refusal));
      },
      async event({ event: { type, properties } }) {
        const session = sessionOfEvent(properties) ?? "";
        sessions.get(session)?.apply(type, properties);
        if (type === "session.deleted") sessions.delete(session);
        // At a limit OpenCode may wait for hours before it tries again.
        const { message, next } = asObject(properties.status);
        const wait = (asNumber(next) ?? 0) - Date.now();
        const error =
          wait > MINUTE
            ? { data: { message, statusCode: 429, responseHeaders: { "retry-after-ms": String(wait) } } }
            : undefined;
        if (error || type === "session.idle") await checkpoint(session, error).catch(() => undefined);
      },
    };
  };
}
