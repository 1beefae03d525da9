// What a job is to be: adding, importing, editing and notes.

import { existsSync } from "node:fs";
import * as z from "zod";
import { normalise } from "#core/document/inline.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import { mapStrings } from "#core/text/json.ts";
import { fold, oneLine, present, printable } from "#core/text/text.ts";
import { KB, localDate } from "#core/text/units.ts";
import { validate } from "#core/text/validate.ts";
import { Board, JOB_ID, type Listed } from "#core/work/board.ts";
import { type Job, PRIORITIES } from "#core/work/job.ts";
import { type JobEdit, requirePriority } from "#core/work/job-file.ts";

const MAX_TEXT = 100 * KB;
const text = z.string().trim().max(MAX_TEXT);
const filled = text.min(1, "must not be empty");
const line = (max: number) => text.max(max).transform(fold);

export const jobFields = z.object({
  subject: filled.max(500).optional(),
  description: text.optional(),
  criteria: z.array(filled).optional().describe("Acceptance criteria"),
  priority: z.union([z.string(), z.number()]).optional().describe(PRIORITIES.join(", ")),
  milestone: line(100).optional(),
  after: z
    .array(z.union([filled, z.number()]))
    .optional()
    .describe("Ids of the jobs that it waits for; in an import, subjects too"),
  paths: z.array(line(500)).optional().describe("Globs of the files that it will change"),
  role: line(100).optional().describe("The name of an agent definition"),
  base: line(200).optional().describe("The branch that its work is for"),
});

export const newJob = z.strictObject({
  ...jobFields.shape,
  subject: filled.max(500),
  id: z.union([z.string().regex(JOB_ID, "may hold only letters, digits, dots and dashes"), z.int().min(0)]).optional(),
});

export const cleanText = (value: string): string => printable(normalise(value)).toWellFormed();
const clean = (input: unknown): unknown => mapStrings(input, cleanText);

function toEdit({ priority, after, paths, ...fields }: z.output<typeof jobFields>): JobEdit {
  return {
    ...fields,
    priority: priority === undefined ? undefined : requirePriority(String(priority)),
    after: after && [...new Set(after.map(String))],
    paths: paths && present(...paths),
  };
}

/** Adds all of them, or none. */
export function addJobs(caller: Caller, input: unknown): Promise<Listed[]> {
  const given = validate(z.array(newJob), clean(input), "The list of jobs");
  return Board.change(caller.project, async (board) => {
    const planned = new Map<string, JobEdit & Pick<Job, "id" | "subject" | "after">>();
    for (const { id: wanted, ...fields } of given) {
      const id = String(wanted ?? board.newId((other) => planned.has(other)));
      if (planned.has(id) || existsSync(board.pathOf(id)))
        throw new HandoverError(`There is a job ${id} already. Nothing was added.`);
      const { after = [], priority = "normal", ...edit } = toEdit(fields);
      planned.set(id, { ...edit, id, subject: fields.subject, status: "open", priority, after });
    }
    const bySubject = new Map([...planned.values()].map(({ id, subject }) => [subject, id]));
    for (const job of planned.values())
      job.after = job.after.map((id) => (planned.has(id) ? id : (bySubject.get(id) ?? board.require(id).id)));
    refuseCycle(board, planned);
    // Jobs of one priority are taken in the order in which they were added.
    const first = Date.now() - planned.size;
    const jobs = [...planned].map(([id, edit], index) =>
      board.write(id, { ...edit, created: new Date(first + index).toISOString() }),
    );
    await board.record(caller, ...jobs.map(({ id, subject }) => ({ id, kind: "added", text: subject })));
    return jobs.map((job) => board.listed(job));
  });
}

function refuseCycle(board: Board, planned: Map<string, Pick<Job, "id" | "subject" | "after">>): void {
  const cycle = board.cycleFrom(planned.keys(), planned);
  if (cycle) throw new HandoverError(`That would be a cycle: ${cycle}. Nothing was changed.`);
}

export function changeJob(caller: Caller, id: string, input: unknown, { reopen = false } = {}): Promise<Listed> {
  const edit: JobEdit = {
    ...toEdit(validate(jobFields, clean(input), "The job")),
    status: reopen ? "open" : undefined,
  };
  const changes = Object.entries(edit).flatMap(([key, value]) =>
    value === undefined ? [] : `${key} ${oneLine(JSON.stringify(value), 200)}`,
  );
  if (changes.length === 0) throw new HandoverError("Give at least one field to change.");
  return Board.change(caller.project, async (board) => {
    const job = board.require(id);
    if (edit.after)
      refuseCycle(board, new Map([[id, { ...job, after: edit.after.map((other) => board.require(other).id) }]]));
    const edited = board.write(id, edit);
    await board.record(caller, { id, kind: "edited", text: changes.join(", ") });
    return board.listed(edited);
  });
}

export function addNote(caller: Caller, id: string, given: unknown): Promise<Listed> {
  const note = validate(filled, clean(given ?? ""), "The note");
  return Board.change(caller.project, async (board) => {
    const job = board.write(board.require(id).id, { note: `${localDate(new Date())}: ${note}` });
    await board.record(caller, { id, kind: "noted", text: note });
    return board.listed(job);
  });
}
