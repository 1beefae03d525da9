import * as z from "zod";
import { HandoverError } from "#core/platform/errors.ts";
import { isObject, mapStrings } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { printable } from "#core/text/text.ts";
import { formatBytes, MB } from "#core/text/units.ts";
import { validate } from "#core/text/validate.ts";
import { normalise } from "./inline.ts";
import { TASK_STATUSES } from "./tasks.ts";

export const MAX_CHANGE_BYTES = 1 * MB;

const text = z.string().trim().min(1, "must not be empty");
const field = (description: string) => z.string().describe(description).optional();
const list = <Item extends z.ZodType>(item: Item, description: string) =>
  z.array(item).describe(description).optional();
const files = list(z.string(), 'Code it is about, as "src/a.ts:10-14"');

/** What a model or a script sends. The descriptions are what the model reads. */
export const changeSchema = z.strictObject({
  summary: text.describe("One line on what this session did, for the log and the commit subject"),
  work: text
    .describe('"new" if this is other work than the current, "same" if only its goal changed, or the id of open work')
    .optional(),
  workingOn: field("What is in progress"),
  goal: field("What the user wants in the end"),
  scope: field("What is out of bounds"),
  plan: field("Path of the active plan file"),
  verify: field("The command that checks the work"),
  environment: field("Ports, services and versions that matter"),
  architecture: field("A map of the code in about 15 lines; give it only if it changed"),
  nextSteps: list(z.string(), "Concrete steps in order; replaces the old list"),
  failingTests: list(z.string(), "What fails now, and how; [] if nothing does"),
  fileNotes: z.record(z.string(), z.string()).describe("Path to the state of the work in that file").optional(),
  tasks: list(
    z.strictObject({
      subject: text,
      description: field('Left out, it is kept; "" removes it'),
      status: z.enum(TASK_STATUSES).default("pending"),
    }),
    "Replaces the inherited tasks, so repeat those still open. Tasks from the task tools are added by code",
  ),
  instructions: list(z.strictObject({ text }), "New lasting rules and corrections, in the user's words"),
  learnings: list(z.strictObject({ text, files }), "New facts that took work to find"),
  deadEnds: list(z.strictObject({ text, files, command: z.string().optional() }), "What was tried, and why it failed"),
  suppressed: list(
    z.strictObject({ text, location: field('As "test/a.test.ts:7"') }),
    "Problems hidden instead of fixed",
  ),
  questions: list(z.strictObject({ text }), "What only the user can decide"),
  include: list(text, "New files that were left out of the WIP commit, and are part of the work after all"),
  confirm: list(text, "Ids of entries checked against the code and still true"),
  retire: list(z.strictObject({ id: text, reason: text }), "Entries that are no longer true"),
  lostEntries: z.enum(["restore", "drop"]).describe("Only after a save stopped over lost entries").optional(),
});

export type Change = z.output<typeof changeSchema>;

const takeoverField = z
  .string()
  .nullish()
  .describe("Only to recover another session, or to turn to other open work: its id. No commit is made");

/** What `save` takes: a change, which may be for a session that is being recovered. */
export const saveSchema = changeSchema.extend({ takeover: takeoverField });

export function splitTakeover(input: unknown): { session?: string; change: unknown } {
  if (!isObject(input)) return { change: input };
  const { takeover, ...change } = input;
  return { session: validate(takeoverField, takeover, "takeover") || undefined, change };
}

/** Checks a change, and removes secrets and control characters from it. */
export function parseChange(input: unknown): Change {
  if (Buffer.byteLength(JSON.stringify(input) ?? "") > MAX_CHANGE_BYTES) {
    throw new HandoverError(`The change is over the limit of ${formatBytes(MAX_CHANGE_BYTES)}. Send less.`);
  }
  const clean = mapStrings(withoutNulls(input), (value) => redact(printable(normalise(value)).toWellFormed()));
  return validate(changeSchema, clean, "The change");
}

/** Models and scripts write `null` for a field that they mean to leave out. */
function withoutNulls(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (!isObject(value)) return value;
  const given = Object.entries(value).filter(([, item]) => item !== null);
  return Object.fromEntries(given.map(([key, item]) => [key, withoutNulls(item)]));
}
