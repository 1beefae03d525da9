import { HandoverError } from "#core/platform/errors.ts";

/** Who takes a step. A subagent is known by the id that the hook stamped into its call, never by its own word. */
export type Actor = "user" | "main" | `agent ${string}`;

/** A step that the review does not take. Nothing has changed. */
export class Refusal extends HandoverError {}

export function insist(condition: unknown, otherwise: string): asserts condition {
  if (!condition) throw new Refusal(otherwise);
}

/** A second opinion comes from a subagent, and from none of `others`. */
export function insistOnFreshEyes(
  by: Actor,
  others: readonly (Actor | undefined)[],
  role: string,
  conflict: string,
): void {
  insist(!others.includes(by), `The ${role} cannot be the agent that ${conflict}.`);
  insist(by.startsWith("agent "), `The ${role} must be a subagent.`);
}
