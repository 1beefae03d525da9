// Logs as Codex, Gemini CLI and OpenCode write them, from one description of a session.
import { createHash } from "node:crypto";
import { join } from "node:path";
import type { Sandbox } from "./sandbox.ts";

export type Deed =
  | { says: string }
  | { answers: string }
  | { writes: string }
  | { runs: string; code: number; output: string }
  | { plans: Record<string, string> }
  /** Takes back the last prompt. */
  | "rewinds"
  | "interrupts"
  | "hits the limit";

export const IDS = {
  codex: "019f5cfd-b70b-7000-8000-000000000001",
  gemini: "c399cdf6-9b54-4302-ae58-03ff594ccc26",
  opencode: "ses_29bf628e8ffelXBwsq5WbmcROn",
};
export const RESETS_AT = "2040-01-01T00:00:00.000Z";

const jsonLines = (records: readonly object[]): string =>
  records.map((record) => `${JSON.stringify(record)}\n`).join("");
const todos = (plans: Record<string, string>, key: string) =>
  Object.entries(plans).map(([text, status]) => ({ [key]: text, status }));
const patchFor = (path: string) => `*** Begin Patch\n*** Add File: ${path}\n+new\n*** End Patch\n`;

function clock(): () => number {
  let now = Date.now() - 60_000;
  return () => ++now;
}

/** `items` is the latest shape, `events` the one before it, `script` is code mode, and `bare` has no envelopes. */
export function codexLog(
  cwd: string,
  deeds: readonly Deed[],
  shape: "items" | "events" | "script" | "bare" = "items",
  meta = {},
): string {
  const now = clock();
  const line = (type: string, payload: object) =>
    shape === "bare"
      ? type === "event_msg"
        ? []
        : [payload]
      : [{ timestamp: new Date(now()).toISOString(), type, payload }];
  const event = (payload: object) => line("event_msg", payload);
  const item = (done: object) => (shape === "items" ? event({ type: "item_completed", item: done }) : []);
  const message = (role: string, text: string) =>
    line("response_item", { type: "message", role, content: [{ type: "input_text", text }] });
  const call = (call_id: string, name: string, input: object | string, output: string, between: object[] = []) => [
    ...line("response_item", {
      call_id,
      name,
      ...(typeof input === "string"
        ? { type: "custom_tool_call", input }
        : { type: "function_call", arguments: JSON.stringify(input) }),
    }),
    ...between,
    ...line("response_item", { type: "function_call_output", call_id, output }),
  ];

  const records = deeds.flatMap((deed, index) => {
    const id = `call_${index}`;
    if (deed === "rewinds") return event({ type: "thread_rolled_back", num_turns: 1 });
    if (deed === "interrupts") return event({ type: "turn_aborted" });
    if (deed === "hits the limit")
      return [
        ...event({
          type: "token_count",
          rate_limits: {
            primary: { used_percent: 40, resets_at: 1 },
            secondary: { used_percent: 100, resets_at: Date.parse(RESETS_AT) / 1000 },
          },
        }),
        ...event({ type: "task_complete", error: { message: "Try later.", codex_error_info: "usage_limit_exceeded" } }),
      ];
    if ("says" in deed)
      return [
        ...message("user", deed.says),
        ...(shape === "items"
          ? item({ type: "UserMessage", content: [{ type: "text", text: deed.says }] })
          : event({ type: "user_message", message: deed.says })),
      ];
    if ("answers" in deed) return message("assistant", deed.answers);
    if ("plans" in deed) {
      const literal = Object.entries(deed.plans).map(
        ([step, status]) => `{status: '${status}', step: ${JSON.stringify(step)}}`,
      );
      return shape === "script"
        ? call(id, "exec", `await tools.update_plan({plan: [${literal}]})`, "")
        : call(id, "update_plan", { plan: todos(deed.plans, "step") }, "Plan updated");
    }
    if ("writes" in deed) {
      const [changes, success] = [
        { [join(cwd, deed.writes)]: { type: "add", content: "new" } },
        "Success. Updated the following files:",
      ];
      if (shape === "script")
        return call(
          id,
          "exec",
          "await tools.apply_patch(patch)",
          "",
          event({ type: "patch_apply_end", call_id: `exec-${id}`, success: true, changes }),
        );
      if (shape === "bare")
        return call(
          id,
          "shell",
          { command: ["apply_patch", patchFor(deed.writes)] },
          JSON.stringify({ output: success, metadata: { exit_code: 0 } }),
        );
      return call(
        id,
        "apply_patch",
        patchFor(deed.writes),
        success,
        item({ type: "FileChange", id, status: "completed", changes }),
      );
    }
    const { runs, code, output } = deed;
    if (shape === "script")
      return call(
        id,
        "exec",
        `text(await tools.exec_command({cmd: ${JSON.stringify(runs)}}))`,
        `Script completed\nOutput:\n${JSON.stringify({ exit_code: code, output })}`,
      );
    if (shape === "bare")
      return call(
        id,
        "shell",
        { command: ["bash", "-lc", runs] },
        JSON.stringify({ output, metadata: { exit_code: code } }),
      );
    const ended = item({
      type: "CommandExecution",
      id,
      command: ["sh", "-c", runs],
      cwd: `file://${encodeURI(cwd)}`,
      exit_code: code,
      aggregated_output: output,
    });
    return [
      ...call(id, "exec_command", { cmd: runs }, `Process running with session ID ${index}\nOutput:\n`),
      ...call(
        `${id}b`,
        "write_stdin",
        { session_id: index },
        `Process exited with code ${code}\nOutput:\n${output}`,
        ended,
      ),
    ];
  });
  const first =
    shape === "bare"
      ? [{ id: IDS.codex, instructions: null }]
      : line("session_meta", { id: IDS.codex, cwd, git: { branch: "main" }, ...meta });
  const preface = [
    ...message("user", "# AGENTS.md instructions\nBe brief"),
    ...message("user", `<environment_context>\n<cwd>${cwd}</cwd>\n</environment_context>`),
  ];
  return jsonLines([...first, ...preface, ...records]);
}

/** With `whole`, as one object, which the older releases wrote. */
export function geminiLog(cwd: string, deeds: readonly Deed[], shape: "lines" | "whole" = "lines"): string {
  const now = clock();
  const prompts: string[] = [];
  const message = (id: string, type: string, content: unknown, more = {}) => ({
    id,
    timestamp: new Date(now()).toISOString(),
    type,
    content,
    ...more,
  });
  const call = (id: string, name: string, args: object, output = "") => [
    ...(shape === "lines" ? [message(id, "gemini", "", { toolCalls: [{ id, name, args, status: "scheduled" }] })] : []),
    message(id, "gemini", "", {
      toolCalls: [{ id, name, args, status: "success", result: [{ functionResponse: { response: { output } } }] }],
    }),
  ];
  const records = deeds.flatMap((deed, index): object[] => {
    const id = `m${index}`;
    if (deed === "rewinds") return [{ $rewindTo: prompts.pop() }];
    if (deed === "interrupts") return [message(id, "info", "Request cancelled.")];
    if (deed === "hits the limit")
      return [
        ...(shape === "lines" ? [{ $rewindTo: prompts.at(-1) }, { $set: { lastUpdated: "" } }] : []),
        message(id, "error", "[API Error: You have exhausted your daily quota.]"),
      ];
    if ("says" in deed)
      return prompts.push(id)
        ? [
            message(
              id,
              "user",
              shape === "lines" ? [{ text: `<hook_context>Hello</hook_context>\n\n${deed.says}` }] : deed.says,
            ),
          ]
        : [];
    if ("answers" in deed) return [message(id, "gemini", deed.answers)];
    if ("plans" in deed) return call(id, "write_todos", { todos: todos(deed.plans, "description") });
    if ("writes" in deed) return call(id, "write_file", { file_path: deed.writes, content: "new" });
    return call(
      id,
      "run_shell_command",
      { command: deed.runs },
      `Output: ${deed.output}${deed.code ? `\nExit Code: ${deed.code}` : ""}\nProcess Group PGID: 1`,
    );
  });
  const head = { sessionId: IDS.gemini, projectHash: createHash("sha256").update(cwd).digest("hex") };
  return shape === "lines"
    ? jsonLines([head, ...records])
    : JSON.stringify({ ...head, messages: records }, undefined, 2);
}

export function openCodeLog(cwd: string, deeds: readonly Deed[]): string {
  const now = clock();
  let messages: { info: { id: string; role: string }; parts: object[] }[] = [];
  for (const [index, deed] of deeds.entries()) {
    const add = (role: string, parts: object[], more = {}) =>
      messages.push({
        info: { id: `msg_${index}`, role, ...{ time: { created: now(), completed: now() } }, ...more },
        parts,
      });
    const tool = (name: string, input: object, more = {}) =>
      add("assistant", [{ type: "tool", tool: name, state: { status: "completed", input, ...more } }], {
        finish: "tool-calls",
      });
    const responseBody = JSON.stringify({ error: { resets_at: Date.parse(RESETS_AT) / 1000 } });
    if (deed === "rewinds")
      messages = messages.slice(
        0,
        messages.findLastIndex(({ info }) => info.role === "user"),
      );
    else if (deed === "interrupts") add("assistant", [], { error: { name: "MessageAbortedError" } });
    else if (deed === "hits the limit")
      add("assistant", [], { error: { name: "APIError", data: { message: "Later", statusCode: 429, responseBody } } });
    else if ("says" in deed)
      add("user", [
        { type: "text", text: "Hello", synthetic: true },
        { type: "text", text: deed.says },
      ]);
    else if ("answers" in deed) add("assistant", [{ type: "text", text: deed.answers }], { finish: "stop" });
    else if ("plans" in deed) tool("todowrite", { todos: todos(deed.plans, "content") });
    else if ("writes" in deed) tool("write", { filePath: join(cwd, deed.writes), content: "new" });
    else tool("bash", { command: deed.runs }, { output: deed.output, metadata: { exit: deed.code } });
  }
  return JSON.stringify(
    { info: { id: IDS.opencode, directory: cwd, title: "New session - today" }, messages },
    undefined,
    2,
  );
}

export function storeCodex(box: Sandbox, text: string, name = IDS.codex): string {
  return box.write(join(box.home, `.codex/sessions/2026/01/02/rollout-2026-01-02T10-00-00-${name}.jsonl`), text);
}

export function storeGemini(box: Sandbox, text: string): string {
  box.write(join(box.home, ".gemini/tmp/shop/.project_root"), box.project);
  return box.write(join(box.home, ".gemini/tmp/shop/chats/session-2026-01-02T10-00-c399cdf6.jsonl"), text);
}
