import { basename } from "node:path";
import type { Digest } from "#core/digest/digest.ts";
import { sessionIdOf, subagentFiles } from "#core/digest/session-reader.ts";
import { describeCall } from "#core/digest/steps.ts";
import { opensTurn, Turns } from "#core/digest/turns.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { findProgram } from "#core/platform/programs.ts";
import type { Caller } from "#core/project/caller.ts";
import { readCheckpoint } from "#core/session/checkpoints.ts";
import { withExport } from "#core/session/opencode.ts";
import { resolveSession } from "#core/session/resolve.ts";
import { asString, type JsonObject } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { fold, present, printable, shorten } from "#core/text/text.ts";
import { compareTimes } from "#core/text/units.ts";
import type { TranscriptEvent } from "#core/transcript/events.ts";
import { Pairing } from "#core/transcript/pairing.ts";
import { TranscriptReader } from "#core/transcript/reader.ts";

/** A passage of a session that mentions a text. */
export interface Mention {
  /** "user", "agent", or what else said it, such as "output of npm test". */
  by: string;
  text: string;
  at?: string;
  /** Of the transcript, or of the subagent's `file`. */
  line?: number;
  file?: string;
  /** It is a tool's input or output, which counts for less than what somebody said. */
  isTool?: boolean;
  rewound?: boolean;
}

const BEFORE = 200;
const AFTER = 320;
const MAX_IN_ONE_TEXT = 3;
const MAX_MENTIONS = 2000;

/** Finds the text whatever its case and spacing, or else the places that have all of its words. */
function finder(wanted: string): (text: string) => string[] {
  const words = fold(wanted)
    .split(" ")
    .map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  const [whole, each] = [new RegExp(words.join("\\s+"), "gi"), words.map((word) => new RegExp(word, "i"))];
  return (raw) => {
    if (!each.every((word) => word.test(raw))) return [];
    const text = fold(redact(printable(raw)));
    const exact = [...text.matchAll(whole)];
    const passages: string[] = [];
    let end = 0;
    for (const { index, 0: found } of exact.length > 0 ? exact : text.matchAll(new RegExp(words[0] ?? "", "gi"))) {
      if (index < end) continue;
      const start = Math.max(end, index - BEFORE);
      const passage = shorten(text.slice(start), index - start + found.length + AFTER).toWellFormed();
      if (!each.every((word) => word.test(passage))) continue;
      end = start + passage.length;
      if (passages.push(start > 0 ? `…${passage}` : passage) === MAX_IN_ONE_TEXT) break;
    }
    return passages;
  };
}

/** The latest mentions in a transcript and its subagents', oldest first. A passage that comes again counts once. */
async function findInTranscript(transcript: string, wanted: string): Promise<Mention[]> {
  const find = finder(wanted);
  const turns = new Turns();
  const [said, tools] = [new Map<string, Mention & { turn: number }>(), new Map<string, Mention & { turn: number }>()];
  for (const path of [transcript, ...subagentFiles(transcript, sessionIdOf(transcript))]) {
    const pairing = new Pairing();
    const file = path === transcript ? undefined : basename(path);
    const record = (record: JsonObject, events: TranscriptEvent[], line: number) => {
      const isMain = !file && record.isSidechain !== true;
      const at = asString(record.timestamp);
      if (isMain) turns.place(record, record.type === "user" && events.some(opensTurn));
      for (const event of events) {
        const { text: whole = "", ...speaker } = spoken(event, pairing, isMain) ?? { by: "" };
        const found = "isTool" in speaker ? tools : said;
        for (const text of find(whole)) {
          found.delete(text);
          found.set(text, { ...speaker, text, at, line, file, turn: isMain ? turns.current : turns.during(at) });
          if (found.size > MAX_MENTIONS) found.delete(found.keys().next().value ?? "");
        }
      }
    };
    await new TranscriptReader(path, { record }).read();
  }
  return [...said.values(), ...tools.values()]
    .sort((a, b) => compareTimes(a.at, b.at))
    .map(({ turn, ...mention }) => ({ ...mention, rewound: turns.isRewound(turn) || undefined }));
}

function spoken(event: TranscriptEvent, pairing: Pairing, isMain: boolean): Mention | undefined {
  switch (event.kind) {
    case "call":
      pairing.add(event);
      return { by: `input of ${event.name}`, text: textsIn(event.input).join(" "), isTool: true };
    case "result": {
      const [call] = pairing.add(event) ?? [];
      return { by: `output of ${call ? shorten(describeCall(call), 60) : "a tool"}`, text: event.text, isTool: true };
    }
    case "words":
      return event.source === "queued" ? undefined : { by: isMain ? "user" : "task for a subagent", text: event.text };
    case "answer":
      return { by: isMain ? "agent" : "subagent", text: event.text };
    case "finished":
      return { by: "background task", text: `${event.summary} ${event.report}` };
    case "plan":
    case "summary":
    case "recap":
    case "message":
      return { by: event.kind, text: event.text };
    case "shellOutput":
      return { by: "output of the user's command", text: event.text, isTool: true };
    default:
      return undefined;
  }
}

function textsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value ? Object.values(value).flatMap(textsIn) : [];
}

/** For a session of which only the checkpoint is left. */
function findInDigest({ userWords, story, plan, summary, failing }: Digest, wanted: string): Mention[] {
  const find = finder(wanted);
  const texts = present<Mention>(
    plan && { by: "plan", text: plan },
    summary && { by: "summary", text: summary },
    ...userWords.map(({ text, at, rewound }) => ({ by: "user", text, at, rewound })),
    ...story.map(({ by, text, at }) => ({ by, text, at })),
    ...failing.map(({ command, output, at }) => ({ by: "failure", text: `${command} → ${output}`, at, isTool: true })),
  );
  return texts
    .flatMap((mention) => find(mention.text).map((text) => ({ ...mention, text })))
    .sort((a, b) => compareTimes(a.at, b.at));
}

export async function findInSession(caller: Caller, name: string | undefined, wanted: string): Promise<Mention[]> {
  if (!wanted.trim()) throw new HandoverError("The text to find is empty. Give a word, a path or a message.");
  const { id, path, checkpoint } = await resolveSession(caller, name);
  const stored = checkpoint && readCheckpoint(caller.project, id);
  if (stored && stored.digest.agent === "opencode" && findProgram("opencode"))
    return withExport(caller.project, id, (file) => findInTranscript(file, wanted)).catch(() =>
      findInDigest(stored.digest, wanted),
    );
  return stored ? findInDigest(stored.digest, wanted) : findInTranscript(path, wanted);
}
