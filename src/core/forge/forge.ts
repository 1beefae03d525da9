// A forge is reached only through the user's own command line program, which holds their token.

import { HandoverError } from "#core/platform/errors.ts";
import { asObjects, asString, type JsonObject, parseObject } from "#core/text/json.ts";
import { oneLine } from "#core/text/text.ts";
import type { Address } from "./address.ts";

/** The two ends of a pull request. */
export interface Branches {
  /** The name of the fork that has `head`, such as `bob/shop`. Absent if both branches are in one repository. */
  fork?: string;
  head: string;
  base: string;
}

export interface PullRequest extends Branches {
  title: string;
  body: string;
}

export interface Issue {
  number: number;
  title: string;
  body: string;
  url: string;
}

/** What a forge says about a repository. */
export interface RepositoryFacts {
  /** Such as `ann/shop`. It differs from the name asked for if the repository has moved. */
  name: string;
  webUrl?: string;
  defaultBranch?: string;
  /** The name of the repository that it is a fork of. */
  parent?: string;
}

/** Gives what the program printed, or throws with what it said. */
export type Run = (args: string[], options?: { input?: string; env?: NodeJS.ProcessEnv }) => Promise<string>;

/** One server. Each `name` is a repository's. Without an address there are no names, and the program goes by the clone. */
export interface Client {
  describe(name: string): Promise<RepositoryFacts | undefined>;
  /** The address of the open pull request between exactly these branches. */
  findPull(name: string | undefined, branches: Branches): Promise<string | undefined>;
  /** What it prints ends with the address. */
  openPull(name: string | undefined, pull: PullRequest): Promise<string>;
  openIssues(name: string | undefined): Promise<Issue[]>;
}

export interface Forge {
  program: string;
  /** Where to get the program. */
  home: string;
  logIn: string;
  /** Hosts that are known by their name. */
  hosts: RegExp;
  /** What the program says when it has no valid token. */
  loggedOut: RegExp;
  /** Variables with a token that the program would send to any host that it is told to ask. */
  tokenVariables: string[];
  /** Where a repository keeps its pull request template, in order. A pattern counts if exactly one file matches it. */
  templates: RegExp[];
  /** Whether a pull request can have this body. */
  takesBody(body: string): boolean;
  /** Whether the program is set up for a host. It must not ask that host, which could be sent a token. */
  knows(run: Run, address: Address): Promise<boolean>;
  clientOf(run: Run, address: Address | undefined, remote: string): Client;
}

/** The program is missing or logged out, so nothing else will work either. */
export class NotSetUp extends HandoverError {}

export function ownerOf(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf("/")));
}

/** From a fork, a branch is named with its owner. */
export function headLabel({ fork, head }: Branches): string {
  return fork ? `${ownerOf(fork)}:${head}` : head;
}

/** A program may print a notice before its JSON. */
export function readRows(output: string): JsonObject[] {
  const rows = parseObject(`{"rows":${output.slice(Math.max(0, output.search(/^[[{]/m))) || "[]"}}`)?.rows;
  if (rows === undefined) throw new HandoverError(`The forge's answer is no JSON: ${oneLine(output, 200)}`);
  return asObjects([rows].flat());
}

/** Reads until a page brings nothing new, since a server may give fewer than were asked for. */
export async function allPages(
  page: (number: string) => Promise<string>,
  keyOf: (row: JsonObject) => unknown,
): Promise<JsonObject[]> {
  const rows = new Map<unknown, JsonObject>();
  for (let [number, known] = [1, -1]; rows.size > known; number++) {
    known = rows.size;
    for (const row of readRows(await page(String(number)))) rows.set(keyOf(row), row);
  }
  return [...rows.values()];
}

export function issueOf(number: unknown, title: unknown, body: unknown, url: unknown): Issue {
  return { number: Number(number), title: asString(title) ?? "", body: asString(body) ?? "", url: asString(url) ?? "" };
}
