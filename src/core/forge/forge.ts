// A forge is reached only through the user's own command line program, which holds their token.

import type { Remote } from "#core/git/remote.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { asObjects, asString, type JsonObject, parseObject } from "#core/text/json.ts";
import { oneLine } from "#core/text/text.ts";

export interface PullRequest {
  title: string;
  body: string;
  head: string;
  base: string;
}

export interface Issue {
  number: number;
  title: string;
  body: string;
  url: string;
}

/** Gives what the program printed, or throws with what it said. */
export type Run = (args: string[], input?: string) => Promise<string>;

export interface Forge {
  program: string;
  /** Where to get the program. */
  home: string;
  logIn: string;
  /** Hosts that are known by their name. */
  hosts: RegExp;
  /** What the program says when it has no valid token. */
  loggedOut: RegExp;
  /** Whether the program is set up for a host. It must not ask that host, which could be sent a token. */
  knows(run: Run, address: Address): Promise<boolean>;
  /** The address of the branch's open pull request. */
  findPull(run: Run, remote: Remote, branch: string): Promise<string | undefined>;
  /** What it prints ends with the address. */
  openPull(run: Run, remote: Remote, pull: PullRequest): Promise<string>;
  openIssues(run: Run, remote: Remote): Promise<Issue[]>;
}

export interface Address {
  hostname: string;
  /** With its port. */
  host: string;
  owner: string;
}

/** Of a URL, or of `user@host:path`. A local path has none. */
export function addressOf(url: string): Address | undefined {
  const full = url.includes("://") ? url : url.replace(/^([^/:]{2,}):\/?/, "ssh://$1/");
  if (!URL.canParse(full)) return undefined;
  const { hostname, host, pathname } = new URL(full);
  return /^\w/.test(hostname)
    ? { hostname: hostname.toLowerCase(), host: host.toLowerCase(), owner: pathname.split("/")[1] ?? "" }
    : undefined;
}

export function namesHost(setting: string | undefined, { hostname }: Address): boolean {
  return (
    Boolean(setting) && addressOf(setting?.includes("://") ? setting : `https://${setting}`)?.hostname === hostname
  );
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
