import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Node, parseTree } from "jsonc-parser";
import { HandoverError, unlessMissing } from "#core/platform/errors.ts";
import { claudeDir } from "#core/platform/paths.ts";
import { decodeText, detectEncoding } from "#core/text/decode.ts";
import { isObject } from "#core/text/json.ts";
import { parseJson } from "#core/text/validate.ts";
import { endOf, withLastChild, withoutNode } from "./json-edits.ts";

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

/** A top-level value as it is written. */
export function rawValue(text: string, key: string): string | undefined {
  const value = locate(text, key).property?.children?.[1];
  return value && text.slice(value.offset, endOf(value));
}

/** Sets a top-level value. */
export function withValue(text: string, key: string, raw: string): string {
  const { root, properties, property } = locate(text, key);
  const value = property?.children?.[1];
  if (value) return text.slice(0, value.offset) + raw + text.slice(endOf(value));
  const indent = properties[0] ? text.slice(root.offset + 1, properties[0].offset) : "";
  return withLastChild(text, root, `${indent}${JSON.stringify(key)}: ${raw}`);
}

/** Undoes `withValue` for a key that was new. */
export function withoutKey(text: string, key: string): string {
  const { property } = locate(text, key);
  return property ? withoutNode(text, property) : text;
}
