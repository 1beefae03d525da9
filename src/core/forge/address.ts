// What a remote's URL says about a repository on a forge.

import { SECOND } from "#core/text/units.ts";

export interface Address {
  hostname: string;
  /** With its port, unless that is a port for SSH. */
  host: string;
  /** Such as `ann/shop`. */
  path: string;
  isWeb: boolean;
  /** What it was read from. */
  url: string;
}

/** These take SSH on port 443 for the host that they are named after. */
const SSH_ONLY_PREFIX = /^(?:ssh\.(?=github\.com$)|altssh\.(?=gitlab\.com$))/;

/** Of a URL, or of `user@host:path`. A local path has none. */
export function addressOf(url: string): Address | undefined {
  const full = url.includes("://") ? url : url.replace(/^([^/:]{2,}):\/?/, "ssh://$1/");
  if (!URL.canParse(full)) return undefined;
  const parsed = new URL(full);
  if (!/^\w/.test(parsed.hostname)) return undefined;
  const hostname = parsed.hostname.toLowerCase().replace(SSH_ONLY_PREFIX, "");
  const isWeb = /^https?:$/.test(parsed.protocol);
  const path = parsed.pathname.replace(/^\/+|(?:\.git)?\/*$/g, "");
  return { hostname, host: isWeb ? parsed.host : hostname, path, isWeb, url };
}

/** The address of each URL. One that `~/.ssh/config` gives another host is followed by the address with that host. */
export async function addressesOf(urls: readonly string[]): Promise<Address[]> {
  const addresses = urls.flatMap((url) => addressOf(url) ?? []);
  return (await Promise.all(addresses.map(async (address) => [address, ...(await behindAlias(address))]))).flat();
}

async function behindAlias(address: Address): Promise<Address[]> {
  if (address.isWeb) return [];
  const { execa } = await import("execa");
  // -G prints the settings for a host, and connects to nothing.
  const { stdout } = await execa("ssh", ["-G", address.hostname], { input: "", reject: false, timeout: 5 * SECOND });
  const hostname = /^hostname (\w\S*)/m
    .exec(stdout ?? "")?.[1]
    ?.toLowerCase()
    .replace(SSH_ONLY_PREFIX, "");
  return hostname && hostname !== address.hostname ? [{ ...address, hostname, host: hostname }] : [];
}

/** Two servers may share a machine, so ports count where both addresses have one for the web. */
export function isSameHost(a: Address, b: Address): boolean {
  return a.isWeb && b.isWeb ? a.host === b.host : a.hostname === b.hostname;
}

/** `setting` is a host or a URL, as a program's settings have it. */
export function namesHost(setting: string | undefined, address: Address): boolean {
  const named = setting ? addressOf(setting.includes("://") ? setting : `https://${setting}`) : undefined;
  return named !== undefined && isSameHost(named, address);
}

/** Forges ignore case in names. */
export function isSameName(a: string | undefined, b: string | undefined): boolean {
  return a?.toLowerCase() === b?.toLowerCase();
}

/** Whether an address leads to the repository of that name. A server's own folder may come before the name. */
export function hasName({ path }: Address, name: string): boolean {
  return isSameName(`/${path}`.slice(-name.length - 1), `/${name}`);
}

/** The URL of another repository on the same server, reached in the same way as the one named `from`. */
export function siblingUrl(address: Address, from: string, to: string): string {
  const old = hasName(address, from) ? address.path.slice(-from.length) : address.path;
  const at = address.url.lastIndexOf(old);
  return address.url.slice(0, at) + to + address.url.slice(at + old.length);
}
