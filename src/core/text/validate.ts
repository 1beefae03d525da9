import type * as z from "zod";
import { HandoverError, messageOf } from "#core/platform/errors.ts";
import { fold } from "./text.ts";

/** "learnings[0].text: expected string, received number" */
export function describeIssue(issue: z.core.$ZodIssue): string {
  const path = issue.path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`)).join("");
  const message = issue.message.replace(/^Invalid input: /, "");
  return path ? `${path.replace(/^\./, "")}: ${message}` : message;
}

export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown, name: string): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const problems = result.error.issues.slice(0, 10).map((issue) => `\n  ${describeIssue(issue)}`);
  throw new HandoverError(`${name} is not valid, so nothing was changed:${problems.join("")}`);
}

export function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const where = position ? `, line ${text.slice(0, Number(position)).split("\n").length},` : "";
    throw new HandoverError(`${name}${where} is not valid JSON: ${fold(messageOf(error))}`);
  }
}

const STRING = /"(?:[^"\\\n]|\\.)*"?/.source;
const COMMENT = new RegExp(`${STRING}|//.*|/\\*[^]*?(?:\\*/|$)`, "g");
const TRAILING_COMMA = new RegExp(`${STRING}|,(?=\\s*[}\\]])`, "g");
/** Words around the fence are let pass, unless they may hold a second object. */
const FENCED = /^((?:[^{]*?\n)?[ \t]*(`{3,}|~{3,})[\w \t]*)([\r\n{][\s\S]*?)\2[^{}]*$/;

const blank = (text: string): string => text.replace(/[^\n]/g, " ");

/**
 * JSON as people and models write it: with comments, trailing commas or a Markdown fence. Those become spaces, so an
 * error still names the right line. It runs at each session's start, where a parser's module would cost too much.
 */
export function parseLenientJson(text: string, name: string, ifEmpty?: unknown): unknown {
  const [, before = "", , inside = text] = FENCED.exec(text) ?? [];
  const isKept = (found: string) => found.startsWith('"') || (found.startsWith("/*") && !found.endsWith("*/"));
  const drop = (found: string) => (isKept(found) ? found : blank(found));
  const json = (blank(before) + inside).replace(COMMENT, drop).replace(TRAILING_COMMA, drop);
  return ifEmpty !== undefined && !json.trim() ? ifEmpty : parseJson(json, name);
}
