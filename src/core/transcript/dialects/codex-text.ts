// The texts inside Codex's records: commands, outputs, changes and scripts.

import { shellWordOn } from "#core/shell/word.ts";
import { asNumber, asObject, asString, type JsonObject, parseObject } from "#core/text/json.ts";
import { present } from "#core/text/text.ts";
import { editOf, PATCH_START } from "./patch-text.ts";

const STRING = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\x60(?:[^\x60\\]|\\[^])*\x60`;
const SCRIPTED_COMMAND = new RegExp(String.raw`\b(?:cmd|command)["']?\s*:\s*(${STRING})`, "g");
const SCRIPTED_FIELD = new RegExp(String.raw`\b(step|status)["']?\s*:\s*(${STRING})`, "g");

export function readOutput(text: string): { code?: number; running?: string; output: string } {
  const older = text.startsWith('{"output":') ? parseObject(text) : undefined;
  if (older) return { code: asNumber(asObject(older.metadata).exit_code), output: asString(older.output) ?? "" };
  const [whole = "", head = ""] = /^((?:.{1,80}\n){1,6}?)Output:\n*/.exec(text) ?? [];
  const code = /^(?:Exit code:|Process exited with code) (-?\d+)/m.exec(head)?.[1];
  return {
    code: code ? Number(code) : undefined,
    running: /running with (?:session|cell) ID (\S+)/.exec(head)?.[1],
    output: text.slice(whole.length),
  };
}

/** A script may print a command's result whole, as JSON. */
export function readScriptOutput(printed: string): { code?: number; output: string } {
  const results = printed
    .split("\n")
    .map((row) => (row.startsWith("{") && row.includes('"output"') && parseObject(row)) || { output: row });
  const codes = results.flatMap((result) => ("exit_code" in result ? (asNumber(result.exit_code) ?? []) : []));
  return { code: codes.at(-1), output: results.map(({ output }) => asString(output) ?? "").join("\n") };
}

/** A command is a line, or a shell with its flag and a line, or a program's words. */
export function commandOf(command: unknown): string {
  if (!Array.isArray(command)) return asString(command) ?? "";
  const words = command.map((word) => asString(word) ?? "");
  if (/^-(?:l?c|Command)$/.test(words.at(-2) ?? "")) return words.at(-1) ?? "";
  return words.map((word) => (word.includes(PATCH_START) ? `\n${word}` : shellWordOn("linux", word))).join(" ");
}

export function folderOf(cwd: unknown): string | undefined {
  const path = asString(cwd);
  return path?.startsWith("file://")
    ? process
        .getBuiltinModule("node:querystring")
        .unescape(path.slice(7))
        .replace(/^\/(?=\w:)/, "")
    : path;
}

export function editsOfChange(
  path: string,
  { unified_diff: diff, content, move_path: moved, type }: JsonObject,
): JsonObject[] {
  if (type === "add") return [{ file_path: path, new_string: content }];
  return [...present(asString(moved) && { file_path: path }), editOf(asString(moved) ?? path, asString(diff) ?? "")];
}

function unquote(literal: string): string {
  const escapes: Record<string, string> = { n: "\n", t: "\t", r: "" };
  return literal
    .slice(1, -1)
    .replace(/\\(?:u([\da-f]{4})|(.))/gis, (_, code?: string, mark = "") =>
      code ? String.fromCharCode(Number.parseInt(code, 16)) : (escapes[mark] ?? mark),
    );
}

export function planInScript(script: string): JsonObject[] {
  const at = script.lastIndexOf("tools.update_plan(");
  const fields = at === -1 ? [] : [...script.slice(script.includes("step", at) ? at : 0).matchAll(SCRIPTED_FIELD)];
  const valuesOf = (key: string) => fields.flatMap(([, name, value = ""]) => (name === key ? unquote(value) : []));
  const statuses = valuesOf("status");
  return valuesOf("step").map((step, index) => ({ step, status: statuses[index] }));
}

export function commandsInScript(script: string): string {
  const found = /tools\.(?:exec_command|shell)/.test(script) ? [...script.matchAll(SCRIPTED_COMMAND)] : [];
  return found.map(([, value = ""]) => unquote(value)).join("\n");
}
