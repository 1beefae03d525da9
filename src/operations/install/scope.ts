import { type Project, requireInProject } from "../../platform/project.ts";
import { writeAtomic } from "../../platform/write.ts";
import { clientSettingsPath, rawValue, readClientSettings, withoutKey, withValue } from "./client-settings.ts";

export const SCOPES = ["user", "project"] as const;

/** What the client calls the plugin in its skills folder. */
export const PLUGIN_ID = "handover@skills-dir";
const KEY = "enabledPlugins";

export function localSettingsPath(project: Project): string {
  return requireInProject(project, ".claude/settings.local.json");
}

/** The client loads the plugin everywhere unless told otherwise, so one project means: off for the user, on there. */
export function enableOnlyIn(project: Project): void {
  setEnabled(localSettingsPath(project), true);
  setEnabled(clientSettingsPath(), false);
}

export function enableEverywhere(): void {
  setEnabled(clientSettingsPath(), undefined);
}

function setEnabled(path: string, enabled: boolean | undefined): void {
  const stored = readClientSettings(path);
  const text = stored?.trim() ? stored : "{}\n";
  const raw = rawValue(text, KEY);
  const old = raw?.startsWith("{") ? raw : "{}";
  const plugins = enabled === undefined ? withoutKey(old, PLUGIN_ID) : withValue(old, PLUGIN_ID, String(enabled));
  if (plugins !== old) writeAtomic(path, plugins === "{}" ? withoutKey(text, KEY) : withValue(text, KEY, plugins));
}
