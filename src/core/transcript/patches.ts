import { sessionIdOf, subagentFiles } from "#core/digest/session-reader.ts";
import { asNumber, asObjects, asString, type JsonObject } from "#core/text/json.ts";
import { Pairing } from "./pairing.ts";
import { type Listener, TranscriptReader } from "./reader.ts";
import { editTarget, pathIn } from "./tools.ts";

/** A file before and after one edit. Lines that the record does not hold are blank, so line numbers are true. */
export interface Patch {
  path: string;
  before?: string;
  after: string;
}

const MAX_LINE_NUMBER = 200_000;

/** From an edit tool's input, and from the client's `details` of its result where there are any. */
export function patchOf(input: JsonObject, details: JsonObject): Patch | undefined {
  const path = pathIn(input);
  if (!path) return undefined;
  const hunks = asObjects(details.structuredPatch);
  if (hunks.length > 0) return { path, ...applyHunks(asString(details.originalFile), hunks) };
  const edits = input.edits ? asObjects(input.edits) : [input];
  const side = (key: string) => edits.map((edit) => asString(edit[key]) ?? "").join("\n\n");
  const whole = asString(input.content);
  return whole
    ? { path, before: asString(details.originalFile), after: whole }
    : { path, before: side("old_string"), after: side("new_string") };
}

function applyHunks(original: string | undefined, hunks: JsonObject[]): { before: string; after: string } {
  const known = original?.split(/\r?\n/) ?? [];
  const [before, after]: [string[], string[]] = [[], []];
  const copyUpTo = (end: number) => {
    while (before.length < Math.min(end, MAX_LINE_NUMBER)) {
      const row = known[before.length] ?? "";
      before.push(row);
      after.push(row);
    }
  };
  for (const { oldStart, lines } of hunks) {
    copyUpTo((asNumber(oldStart) ?? 1) - 1);
    for (const line of Array.isArray(lines) ? lines.map(String) : []) {
      if (/^[ -]/.test(line)) before.push(line.slice(1));
      if (/^[ +]/.test(line)) after.push(line.slice(1));
    }
  }
  copyUpTo(known.length);
  // The client writes a patch's tabs as two spaces.
  return { before: before.join("\n").replaceAll("\t", "  "), after: after.join("\n").replaceAll("\t", "  ") };
}

/** Hands over each edit of a session and then of its subagents, in order. */
export async function readPatches(transcript: string, take: (patch: Patch) => Promise<void>): Promise<void> {
  const pairing = new Pairing();
  let taken = Promise.resolve();
  const listener: Listener = {
    record(_, events) {
      for (const event of events) {
        const [call, result] = pairing.add(event) ?? [];
        if (!call || !result || result.isError || !editTarget(call.name, call.input)) continue;
        const patch = patchOf(call.input, result.details);
        if (!patch) continue;
        taken = taken.then(() => take(patch));
        taken.catch(() => undefined); // It is thrown below, once the reading is done.
      }
    },
  };
  for (const path of [transcript, ...subagentFiles(transcript, sessionIdOf(transcript))]) {
    await new TranscriptReader(path, listener).read();
  }
  await taken;
}
