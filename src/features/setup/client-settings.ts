import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Node, parseTree } from "jsonc-parser";
import { HandoverError, unlessMissing } from "#core/platform/errors.ts";
import { claudeDir } from "#core/platform/paths.ts";
import { decodeText, detectEncoding } from "#core/text/decode.ts";
import { isObject } from "#core/text/json.ts";
import { parseJson } from "#core/text/validate.ts";

export function clientSettingsPath(): string {
  return join(claudeDir(), "settings.json");
}

/** The text of Claude Code's settings, byte-order mark included. One that is not valid is refused. */
export function readClientSettings(path = clientSettingsPath()): string | undefined {
  const bytes = unlessMissing(() => readFileSync(path));
  if (!bytes) return undefined;
  const text = decodeText(bytes, path);
  if (detectEncoding(bytes) !== "utf-8" || (text.trim() && !isObject(parseJson(text, path)))) {
    throw new HandoverError(`${path} must hold one JSON object in UTF-8. Fix it and try again; nothing was changed.`);
  }
  return bytes.toString();
}

function locate(text: string, key: string): { root: Node; properties: Node[]; property?: Node } {
  const root = parseTree(text.replace(/^\ufeff/, " ")) as Node;
  const properties = root.children ?? [];
  return { root, properties, property: properties.findLast(({ children }) => children?.[0]?.value === key) };
}

const end = (node: Node): number => node.offset + node.length;

/** A top-level value as it is written. */
export function rawValue(text: string, key: string): string | undefined {
  const value = locate(text, key).property?.children?.[1];
  return value && text.slice(value.offset, end(value));
}

/** Sets a top-level value. The library's own edits would reformat the lines around it. */
export function withValue(text: string, key: string, raw: string): string {
  const { root, properties, property } = locate(text, key);
  const value = property?.children?.[1];
  if (value) return text.slice(0, value.offset) + raw + text.slice(end(value));
  const last = properties.at(-1);
  const gap = last ? `,${text.slice(root.offset + 1, properties[0]?.offset)}` : "";
  const at = last ? end(last) : root.offset + 1;
  return `${text.slice(0, at)}${gap}${JSON.stringify(key)}: ${raw}${text.slice(at)}`;
}

/** Undoes `withValue` for a key that was new. */
export function withoutKey(text: string, key: string): string {
  const { properties, property } = locate(text, key);
  if (!property) return text;
  const at = properties.indexOf(property);
  const [before, after] = [properties[at - 1], properties[at + 1]];
  if (before) return text.slice(0, end(before)) + text.slice(end(property));
  return text.slice(0, property.offset) + text.slice(after?.offset ?? end(property));
}
