import { join } from "node:path";
import type * as z from "zod/mini";
import { readText } from "#core/files/read.ts";
import { HandoverError, messageOf, refuseNewer } from "#core/platform/errors.ts";
import { userStateDir } from "#core/platform/paths.ts";
import { isObject, type JsonObject } from "#core/text/json.ts";
import { KB } from "#core/text/units.ts";
import { describeIssue, parseLenientJson } from "#core/text/validate.ts";
import { mainWorktree, type Project, requireInProject } from "./project.ts";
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

/** The user's settings under the project's. It never fails: a bad key is reported and ignored. */
export function loadSettings(project?: Project): LoadedSettings {
  const problems: SettingsProblem[] = [];
  const user = readLayer(userSettingsPath, "user", problems);
  const layerOf = (place: Project, found: SettingsProblem[]) =>
    readLayer(() => requireInProject(place, PROJECT_SETTINGS_PATH), "project", found);
  // Git brings no local settings into a worktree.
  const main = project && mainWorktree(project);
  const inherited = { ...user, ...(main && layerOf(main, [])) };
  const own = project && layerOf(project, problems);
  return {
    settings: { ...DEFAULT_SETTINGS, ...(inherited.document === "local" ? inherited : user), ...own },
    problems,
  };
}

const schemas: Partial<Record<SettingsScope, z.ZodMiniType>> = {};

function readLayer(locate: () => string, scope: SettingsScope, problems: SettingsProblem[]): JsonObject {
  try {
    const path = locate();
    const { version, ...values } = readObject(path);
    refuseNewer(path, typeof version === "number" ? version : undefined, SETTINGS_VERSION);
    const valid = Object.entries(values).filter(([key, value]) => {
      schemas[scope] ??= settingsSchema(scope);
      const issues = schemas[scope].safeParse({ [key]: value }).error?.issues ?? [];
      problems.push(...issues.map((issue) => ({ key, message: `${path}: ${explain(key, issue)}` })));
      return issues.length === 0;
    });
    return Object.fromEntries(valid);
  } catch (error) {
    problems.push({ message: messageOf(error) });
    return {};
  }
}

function readObject(path: string): JsonObject {
  const text = readText(path, MAX_BYTES);
  const value = text ? parseLenientJson(text, path, {}) : {};
  if (!isObject(value)) throw new HandoverError(`${path} must hold one JSON object.`);
  return value;
}

function explain(key: string, issue: z.core.$ZodIssue): string {
  if (issue.code !== "unrecognized_keys") return describeIssue(issue);
  return Object.hasOwn(DEFAULT_SETTINGS, key)
    ? `${key}: only ${userSettingsPath()} can set this`
    : `${key}: no such setting`;
}
