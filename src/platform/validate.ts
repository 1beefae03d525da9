import type * as z from "zod";
import { HandoverError, messageOf } from "./errors.ts";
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
