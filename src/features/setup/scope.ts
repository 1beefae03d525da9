import { type Project, requireInProject } from "#core/project/project.ts";
import { clientSettingsPath, rawValue, readClientSettings, withoutKey, withValue } from "./client-settings.ts";
import type { SettingsWriter } from "./settings-writer.ts";

export const SCOPES = ["user", "project"] as const;

/** What the client calls the plugin in its skills folder. */
export const PLUGIN_ID = "handover@skills-dir";
const KEY = "enabledPlugins";

export function localSettingsPath(project: Project): string {
  return requireInProject(project, ".claude/settings.local.json");
}

/** The client loads the plugin everywhere unless told otherwise, so one project means: off for the user, on there. */
export function enableOnlyIn(writer: SettingsWriter, project: Project): void {
  setEnabled(writer, localSettingsPath(project), true);
  setEnabled(writer, clientSettingsPath(), false);
}

export function enableEverywhere(writer: SettingsWriter): void {
  setEnabled(writer, clientSettingsPath(), undefined);
}

function setEnabled(writer: SettingsWriter, path: string, enabled: boolean | undefined): void {
  const stored = readClientSettings(path);
  const text = stored?.trim() ? stored : "{}\n";
  const raw = rawValue(text, KEY);
  const old = raw?.startsWith("{") ? raw : "{}";
  const plugins = enabled === undefined ? withoutKey(old, PLUGIN_ID) : withValue(old, PLUGIN_ID, String(enabled));
  if (plugins !== old)
    writer.write(path, KEY, plugins === "{}" ? withoutKey(text, KEY) : withValue(text, KEY, plugins));
}
