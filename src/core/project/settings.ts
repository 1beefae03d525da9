import { dirname, join } from "node:path";
import type * as z from "zod/mini";
import { readText } from "#core/files/read.ts";
import { HandoverError, messageOf, refuseNewer } from "#core/platform/errors.ts";
import { userStateDir } from "#core/platform/paths.ts";
import { isObject, type JsonObject } from "#core/text/json.ts";
import { KB } from "#core/text/units.ts";
import { describeIssue, parseLenientJson } from "#core/text/validate.ts";
import { mainWorktree, type Project, pathInProject, requireInProject } from "./project.ts";
import { overlay, salvage, valueIfUnreadable } from "./settings-careful.ts";
import { DEFAULT_SETTINGS, type Settings, type SettingsScope, settingsSchema } from "./settings-schema.ts";

export const PROJECT_SETTINGS_PATH = ".claude/handover.json";
const SETTINGS_VERSION = 1;
const MAX_BYTES = 64 * KB;

/** A key that was ignored or, without `key`, a whole file. */
export interface SettingsProblem {
  key?: string;
  message: string;
}

export interface LoadedSettings {
  settings: Settings;
  problems: SettingsProblem[];
}

export function userSettingsPath(): string {
  return join(userStateDir(), "config.json");
}

/** The user's settings under the project's. It never fails: a bad key is reported, and its default or careful value applies. */
export function loadSettings(project?: Project): LoadedSettings {
  const problems: SettingsProblem[] = [];
  const user = readLayer(userSettingsPath, "user", problems);
  // Git brings no local settings into a worktree.
  const main = project && mainWorktree(project);
  const ofMain = main ? layerOf(main, []) : {};
  const inherited = overlay(user, ofMain).document === "local" ? ofMain : {};
  const own = project && layerOf(project, problems);
  return { settings: { ...DEFAULT_SETTINGS, ...overlay(user, { ...inherited, ...own }) }, problems };
}

function layerOf(project: Project, problems: SettingsProblem[]): JsonObject {
  const layer = readLayer(() => requireInProject(project, PROJECT_SETTINGS_PATH), "project", problems);
  // Where the whole folder leads outside, no document is written either, so there is nothing to be careful of.
  return layer.document && !pathInProject(project, dirname(PROJECT_SETTINGS_PATH)) ? {} : layer;
}

function readLayer(locate: () => string, scope: SettingsScope, problems: SettingsProblem[]): JsonObject {
  let text: string | undefined;
  try {
    const path = locate();
    text = readText(path, MAX_BYTES) ?? "";
    return readValues(parseSettings(text, path), scope, (key, problem) =>
      problems.push({ key, message: `${path}: ${problem}` }),
    );
  } catch (error) {
    problems.push({ message: messageOf(error) });
    const { naming, ...ofAnyScope } = salvage(text);
    return scope === "user" && naming !== undefined ? { ...ofAnyScope, naming } : ofAnyScope;
  }
}

function parseSettings(text: string, path: string): JsonObject {
  const value = text ? parseLenientJson(text, path, {}) : {};
  if (!isObject(value)) throw new HandoverError(`${path} must hold one JSON object.`);
  const { version, ...values } = value;
  refuseNewer(path, typeof version === "number" ? version : undefined, SETTINGS_VERSION);
  return values;
}

const schemas: Partial<Record<SettingsScope, z.ZodMiniType>> = {};

function readValues(
  given: JsonObject,
  scope: SettingsScope,
  report: (key: string, problem: string) => void,
): JsonObject {
  const values: JsonObject = {};
  for (const [name, value] of Object.entries(given)) {
    schemas[scope] ??= settingsSchema(scope);
    const [schema, key] = [schemas[scope], keyFor(name)];
    const issuesOf = (each: unknown) => schema.safeParse({ [key]: each }).error?.issues ?? [];
    // A choice such as "Local" can mean only one thing.
    const spellings = typeof value === "string" ? [value, value.trim().toLowerCase()] : [value];
    const valid = spellings.find((each) => issuesOf(each).length === 0);
    if (valid !== undefined) {
      values[key] = valid;
      continue;
    }
    const careful = valueIfUnreadable(key);
    const standsIn = careful !== undefined && issuesOf(careful).length === 0;
    if (standsIn) values[key] = careful;
    const remark = standsIn ? `, so ${JSON.stringify(careful)} applies` : "";
    for (const issue of issuesOf(value)) report(key, explain(key, issue) + remark);
  }
  return values;
}

/** The setting that a name stands for, whatever its case. */
function keyFor(name: string): string {
  return Object.keys(DEFAULT_SETTINGS).find((key) => key.toLowerCase() === name.toLowerCase()) ?? name;
}

function explain(key: string, issue: z.core.$ZodIssue): string {
  if (issue.code !== "unrecognized_keys") return describeIssue(issue);
  return Object.hasOwn(DEFAULT_SETTINGS, key)
    ? `${key}: only ${userSettingsPath()} can set this`
    : `${key}: no such setting`;
}
