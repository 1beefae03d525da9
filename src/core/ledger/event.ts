import { sha256 } from "#core/platform/hash.ts";
import { parseObject } from "#core/text/json.ts";

/** Something that happened. `text` is what a person would read; the rest depends on the type. */
export interface Happening {
  type:
    | "session"
    | "generation"
    | "added"
    | "confirmed"
    | "retired"
    | "accepted"
    | "finished"
    | "snapshot"
    | "repair"
    | "review"
    | "done"
    | "job";
  text: string;
  session?: string;
  /** Of an entry, a snapshot, a review or a job. */
  id?: string;
  kind?: string;
  files?: string[];
  reason?: string;
  number?: number;
  takeover?: boolean;
  nextSteps?: string[];
  models?: string[];
  by?: string;
}

/** An event's place in the chain. */
export interface Link {
  seq: number;
  hash: string;
}

export interface LedgerEvent extends Happening, Link {
  version: number;
  at: string;
  prev: string;
}

export const LEDGER_VERSION = 1;
export const START: Link = { seq: 0, hash: "0".repeat(64) };

const SEAL = /,"hash":"([0-9a-f]{64})"\}$/;
const SEAL_LENGTH = ',"hash":""}'.length + 64;

/** The hash is of the line's own text without the hash, so checking it needs no canonical form of JSON. */
export function seal(happening: Happening, previous: Link, at: string): Link & { line: string } {
  const seq = previous.seq + 1;
  const body = JSON.stringify({ version: LEDGER_VERSION, seq, at, ...happening, prev: previous.hash });
  const hash = sha256(body);
  return { seq, hash, line: `${body.slice(0, -1)},"hash":"${hash}"}\n` };
}

export function isIntact(line: string): boolean {
  return SEAL.exec(line.slice(-SEAL_LENGTH))?.[1] === sha256(`${line.slice(0, -SEAL_LENGTH)}}`);
}

export function readEvent(line: string): LedgerEvent | undefined {
  const event = parseObject(line);
  const isEvent = typeof event?.seq === "number" && typeof event.text === "string" && typeof event.hash === "string";
  return isEvent ? (event as unknown as LedgerEvent) : undefined;
}
