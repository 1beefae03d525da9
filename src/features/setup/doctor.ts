import { existsSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { readView } from "#core/document/file.ts";
import { readRange, readText, statIfExists } from "#core/files/read.ts";
import { git } from "#core/git/run.ts";
import { messageOf } from "#core/platform/errors.ts";
import { logPath } from "#core/platform/log.ts";
import { claudeDir } from "#core/platform/paths.ts";
import { bundlePath } from "#core/platform/plugin.ts";
import { findProgram } from "#core/platform/programs.ts";
import { FIRST_WITH_MODS, isAtLeast } from "#core/platform/version.ts";
import { DOCUMENT_PATH, type Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { asObject, asString, type JsonObject, parseObject } from "#core/text/json.ts";
import { count, present } from "#core/text/text.ts";
import { DAY, KB, MB } from "#core/text/units.ts";
import { daemonStatus } from "#features/context/daemon/control.ts";
import { readLineChoice, readModRecord } from "#features/context/line/files.ts";
import manifest from "../../../package.json" with { type: "json" };
import { clientSettingsPath } from "./client-settings.ts";
import { type Check, type Finding, fail, ok, warn } from "./finding.ts";
import { installDir, isOurs } from "./plugin-files.ts";
import { localSettingsPath, PLUGIN_ID } from "./scope.ts";
import { blockingKey, SERVER_NAME } from "./server-policy.ts";
import { runtimeDir } from "./stable-copy.ts";
import { currentStatusline } from "./statusline-setting.ts";

/** The client that Handover is tested with. Older ones lack hooks that it needs. */
const TESTED_CLIENT = "2.1.353";

function atLeast(said: string, wanted: string, otherwise: typeof fail, remedy: string): Finding {
  const version = /\d+(?:\.\d+)+/.exec(said)?.[0] ?? "an unknown version";
  if (isAtLeast(version, wanted)) return ok(version);
  return otherwise(`${version}, and Handover wants ${wanted} or later`, remedy);
}

function node(): Finding {
  const wanted = manifest.engines.node.replace(">=", "");
  const found = atLeast(process.version, wanted, fail, "Install a newer Node.");
  const old = process.env.HANDOVER_OLD_NODE;
  if (!old || found.state !== "ok") return found;
  return warn(`${old} is too old, so Handover runs on ${found.detail}`, `Keep ${process.execPath} installed.`);
}

async function askClient(cwd: string, ...args: string[]): Promise<{ stdout: string; stderr: string; failed: boolean }> {
  const { execa } = await import("execa");
  return execa("claude", args, { cwd, reject: false, timeout: 20_000, stdin: "ignore" });
}

async function client({ root }: Project): Promise<Finding> {
  const { stdout, failed } = await askClient(root, "--version");
  if (failed)
    return warn(
      "`claude` is not on PATH, or does not start",
      "Put Claude Code on your PATH. Without it, topics keep their local names.",
    );
  return atLeast(stdout, TESTED_CLIENT, warn, "Run `claude update`.");
}

const read = (path: string): JsonObject => asObject(parseObject(readText(path, MB) ?? ""));

function settingsLayers(project: Project): JsonObject[] {
  const local = localSettingsPath(project);
  return [clientSettingsPath(), join(local, "../settings.json"), local].map(read);
}

/** Every hook but those at a session's start and end goes through the server. */
async function server(project: Project): Promise<Finding> {
  if (plugin(project).state !== "ok") return ok("not checked until the plugin is in order");
  const loss = "so saving, snapshots and the guard are off in sessions";
  const allow = `Allow ${SERVER_NAME} in "allowedMcpServers" and "deniedMcpServers", or ask your administrator to.`;
  const key = blockingKey(settingsLayers(project));
  if (key) return fail(`"${key}" denies the MCP server, ${loss}`, allow);

  const { stdout = "", stderr = "" } = await askClient(project.root, "mcp", "get", SERVER_NAME);
  if (`${stdout}${stderr}`.includes("No MCP server"))
    return fail(`the client leaves out the MCP server, as when a policy denies it, ${loss}`, allow);
  const status = /^\s*Status: \W*(.+)/m.exec(stdout)?.[1];
  if (!status || status.startsWith("Not checked")) return ok("not denied in your settings; not started to check");
  return status.startsWith("Connected")
    ? ok("the client connects to it")
    : fail(`the client says "${status}" of the MCP server, ${loss}`, "Look at /mcp, or run `handover install` again.");
}

function plugin(project: Project): Finding {
  const layers = settingsLayers(project);
  const enabled = Object.assign({}, ...layers.map(({ enabledPlugins }) => asObject(enabledPlugins)));
  const installed = Object.keys(asObject(read(join(claudeDir(), "plugins/installed_plugins.json")).plugins));
  const fromMarketplace = installed.find((id) => id.startsWith("handover@") && enabled[id] === true);
  const hasOwn = isOurs(installDir());

  if (layers.findLast((layer) => "disableAllHooks" in layer)?.disableAllHooks)
    return fail("hooks are disabled", 'Remove "disableAllHooks" from Claude Code\'s settings.');
  if (fromMarketplace)
    return ok(hasOwn ? `${fromMarketplace}, which the client prefers to ${installDir()}` : fromMarketplace);
  // Without Claude Code, it may be there for another agent alone.
  if (!hasOwn && !findProgram("claude") && isOurs(runtimeDir()))
    return warn("not installed in Claude Code", "Run `handover install`, if you use it.");
  if (!hasOwn) return fail("not installed, or not enabled here", "Run `handover install`, or enable it with /plugin.");
  const { version, mcpServers } = read(join(installDir(), "plugin.json"));
  const starter = asString(asObject(asObject(mcpServers).handover).command);
  const missing = present(
    starter && isAbsolute(starter) && starter,
    bundlePath("hook", installDir()),
    bundlePath("mcp", installDir()),
    join(installDir(), ".claude-plugin/plugin.json"),
  ).find((path) => !existsSync(path));
  if (missing) return fail(`${missing} is missing`, "Run `handover install` again.");
  if (enabled[PLUGIN_ID] === false)
    return warn("installed, but not enabled here", "Run `handover install --scope project`, or `--scope user`.");
  return version === manifest.version
    ? ok(installDir())
    : warn(
        `version ${version} is installed, and this is ${manifest.version}`,
        "Run `handover install` from the one you want.",
      );
}

function statusline(): Finding {
  const { command, script } = currentStatusline();
  if (!command && readModRecord().running && readLineChoice().by !== "off") return ok("the mod draws it");
  if (!script)
    return warn(
      command ? "another one is set" : "not set",
      "Run `handover install --statusline beneath`, or type /handover:setup.",
    );
  return existsSync(script)
    ? ok(script)
    : fail(`${script} is missing`, "Run `handover install`, or type /handover:setup.");
}

function mod(project: Project): Finding {
  const { running } = readModRecord();
  if (running) return ok("ran in the last session");
  const remedy = `It needs Claude Code ${FIRST_WITH_MODS} or later, with mods allowed. Then start a session, and ask again.`;
  const detail = running === false ? "did not run in the last session" : "not seen to run";
  return loadSettings(project).settings.atFullContext === "handover"
    ? warn(`${detail}, so a full context is compacted, whatever "atFullContext" says`, remedy)
    : ok(`${detail}; only /fresh and "atFullContext" need it`);
}

function daemon(): Finding {
  const { running, pid, backoff } = daemonStatus();
  if (backoff && backoff.until > Date.now())
    return warn(`naming is paused: ${backoff.reason}`, 'Check that `claude -p hello` works, or set "naming": false.');
  return ok(running ? `running as process ${pid}` : "stopped; the statusline starts it");
}

function settings(project: Project): Finding {
  const problems = loadSettings(project).problems.map(({ message }) => message);
  if (problems.length === 0) return ok("valid");
  return fail(
    problems.join("; "),
    "Correct or remove these. Until then their defaults apply, or the careful value of a privacy setting.",
  );
}

function log(): Finding {
  const size = statIfExists(logPath())?.size ?? 0;
  const tail = size > 0 ? readRange(logPath(), Math.max(0, size - 16 * KB), 16 * KB).toString() : "";
  const recent = tail.split("\n").filter((row) => Date.now() - Date.parse(row.slice(0, 24)) < 7 * DAY);
  if (recent.length === 0) return ok("no errors this week");
  return warn(
    `${count(recent.length, "recent error")}. The last: ${recent.at(-1)}`,
    `Read ${logPath()}, and delete it once the cause is gone.`,
  );
}

const MEND_SETTINGS = "Mend that file; Claude Code cannot read it either.";

const CHECKS: Record<string, Check> = {
  node: { run: node, remedy: "Install a newer Node." },
  git: {
    run: async ({ root }) => atLeast(await git(root, ["--version"]), "2.26", fail, "Install a newer git."),
    remedy: "Install git.",
  },
  client: { run: client, remedy: "Install Claude Code." },
  plugin: { run: plugin, remedy: MEND_SETTINGS },
  statusline: { run: statusline, remedy: MEND_SETTINGS },
  server: { run: server, remedy: MEND_SETTINGS },
  mod: { run: mod, remedy: "Update Handover." },
  daemon: { run: daemon, remedy: "Update Handover." },
  settings: { run: settings, remedy: "Mend that file." },
  document: {
    run: (project) => ok(readView(project) ? DOCUMENT_PATH : "none yet"),
    remedy: "Mend the document. Until then sessions get no brief.",
  },
  log: { run: log, remedy: "Make that file readable." },
};

export type Diagnosis = Finding & { name: string };

export async function doctor(project: Project): Promise<Diagnosis[]> {
  const { agentChecks } = await import("./agents/doctor.ts");
  return Promise.all(
    [...Object.entries(CHECKS), ...agentChecks()].map(async ([name, { run, remedy }]) => {
      try {
        return { name, ...(await run(project)) };
      } catch (error) {
        return { name, ...fail(messageOf(error), remedy) };
      }
    }),
  );
}
