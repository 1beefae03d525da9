import { join, resolve } from "node:path";
import { readIfExists, statIfExists } from "#core/files/read.ts";
import { claudeDir, upwards } from "#core/platform/paths.ts";
import { asObject, type JsonObject, parseObject } from "#core/text/json.ts";

/** The client's settings for one session, each list from weakest to strongest. */
export interface SettingsLayers {
  user: JsonObject;
  /** These may have come with a clone. */
  project: JsonObject[];
  managed: JsonObject;
}

const MANAGED_FOLDERS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: "/Library/Application Support/ClaudeCode",
  win32: "C:\\Program Files\\ClaudeCode",
};

/** Like the client, it passes over a file that is not valid. */
export function readLayer(path: string): JsonObject | undefined {
  return statIfExists(path)?.isFile() ? parseObject(readIfExists(path)?.trim() ?? "") : undefined;
}

export function readLayers(folder: string): SettingsLayers {
  const user = join(claudeDir(), "settings.json");
  const locals = [...new Set([...checkoutsOf(folder), folder])].map((at) => join(at, ".claude/settings.local.json"));
  const project = [join(folder, ".claude/settings.json"), ...locals].filter((path) => path !== user);
  const managed = join(MANAGED_FOLDERS[process.platform] ?? "/etc/claude-code", "managed-settings.json");
  return {
    user: readLayer(user) ?? {},
    project: project.map((path) => readLayer(path) ?? {}),
    managed: readLayer(managed) ?? {},
  };
}

/** Local settings may lie at the top of the repository or, for a worktree, of its main checkout. */
function checkoutsOf(folder: string): string[] {
  for (const top of upwards(folder)) {
    const git = statIfExists(join(top, ".git"));
    if (!git) continue;
    const main = git.isFile() && /^gitdir: (.+)\/\.git\/worktrees\//.exec(readIfExists(join(top, ".git")) ?? "")?.[1];
    return main ? [resolve(top, main), top] : [top];
  }
  return [];
}

export function inOrder({ user, project, managed }: SettingsLayers): JsonObject[] {
  return [user, ...project, managed];
}

/** The client goes on running a statusline after its plugin was turned off. */
export function isDisabled(layers: SettingsLayers): boolean {
  const plugins: JsonObject = Object.assign({}, ...inOrder(layers).map((layer) => asObject(layer.enabledPlugins)));
  const switches = Object.keys(plugins).flatMap((id) => (id.startsWith("handover@") ? plugins[id] : []));
  return switches.includes(false) && !switches.includes(true);
}

/** The variables that these layers set, in upper case, since Windows tells no cases apart. */
export function variablesOf(layers: readonly JsonObject[]): Set<string> {
  return new Set(layers.flatMap(({ env }) => Object.keys(asObject(env)).map((name) => name.toUpperCase())));
}
