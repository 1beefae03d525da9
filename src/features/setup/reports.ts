import { AGENT_TITLES } from "#core/platform/agents.ts";
import { bundlePath, isOnPath } from "#core/platform/plugin.ts";
import { findProgram } from "#core/platform/programs.ts";
import { loadSettings, userSettingsPath } from "#core/project/settings.ts";
import { shellWord } from "#core/shell/word.ts";
import { table } from "#core/text/table.ts";
import { lines } from "#core/text/text.ts";
import { readLineChoice } from "#features/context/line/files.ts";
import type { AgentChange } from "./agents/install.ts";
import type { Diagnosis } from "./doctor.ts";
import type { Installed, Uninstalled } from "./install.ts";
import type { ManualEdit } from "./settings-writer.ts";
import type { StatuslineOutcome } from "./statusline-setting.ts";
import type { Initialised } from "./team/init.ts";

const NAMING_NOTE =
  'Its topics are named by a few small Haiku calls on your plan; the setting "naming": false turns them off.';

const STATUSLINE_NOTES: Record<StatuslineOutcome, string> = {
  set: `Set the statusline. ${NAMING_NOTE}`,
  mod: `The mod draws the statusline, so it needs no setting. ${NAMING_NOTE}`,
  beneath: `Set the statusline beneath yours. ${NAMING_NOTE}`,
  "other kept":
    "Your statusline is kept. Run this again with `--statusline beneath` to add ours, or `--statusline replace` to switch.",
  "read-only": `The statusline needs the setting below. ${NAMING_NOTE}`,
  off: "The statusline is off. `--statusline beneath` adds it to one that you have, and `replace` sets it alone.",
};

const IN_ONE_PROJECT = `No statusline is set, since it would show in every project. Where mods run, the mod draws it. ${NAMING_NOTE}`;

function offerHandovers(): string | false {
  return (
    loadSettings().settings.atFullContext === "compact" &&
    `To have a full context handed over and committed instead of compacted, set "atFullContext": "handover" in ${userSettingsPath()}.`
  );
}

export function renderInstalled({ folder, onlyIn, backups, statusline, manual }: Installed): string {
  return lines(
    ...backups.map(({ from, to }) => `Moved the older skill ${from} to ${to}.`),
    `Installed Handover in ${folder}.`,
    onlyIn && `It is enabled only in ${onlyIn}. \`--scope user\` enables it everywhere.`,
    statusline === "off" && readLineChoice().by === "mod" ? IN_ONE_PROJECT : STATUSLINE_NOTES[statusline],
    ...manual.map(describeEdit),
    offerHandovers(),
    howToReachCli(folder),
    "Next: start Claude Code, and type /handover when you want to stop.",
  );
}

function describeEdit({ path, key, value }: ManualEdit): string {
  const start = `${path} is read-only, so it is unchanged. Where you manage it,`;
  if (value === undefined) return `${start} remove "${key}".`;
  return `${start} set:\n  "${key}": ${JSON.stringify(value, undefined, 2).replaceAll("\n", "\n  ")}`;
}

function howToReachCli(folder: string): string | false {
  return (
    !isOnPath() &&
    `The agent can run \`handover\` by name. In your terminal it is \`node ${shellWord(bundlePath("cli", folder))}\`. To have it on your PATH as \`handover\`: npm install --global --ignore-scripts ${shellWord(folder)}`
  );
}

export function renderSetUp({ folder, statusline, manual }: Installed): string {
  const kept =
    "The user has another statusline, which is kept. Ask whether ours should go beneath it or replace it, and call setup again.";
  return lines(
    statusline === "other kept" ? kept : STATUSLINE_NOTES[statusline],
    ...manual.map(describeEdit),
    offerHandovers(),
    howToReachCli(folder),
    "Next: `handover doctor` checks the whole set-up.",
  );
}

export function renderUninstalled(
  { folder, restored, statuslineRemoved, agents, manual }: Uninstalled,
  { keepsState = true } = {},
): string {
  return lines(
    ...agents.map(renderAgentRemoved),
    folder ? `Removed ${folder}.` : agents.length === 0 && "Handover was not installed.",
    statuslineRemoved && "Put the statusline setting back as it was.",
    ...restored.map(({ to }) => `Put the older skill ${to} back.`),
    ...manual.map(describeEdit),
    folder && keepsState && "Your documents, commits and snapshots are untouched.",
  );
}

export function renderInitialised({ mergeDriver, changed }: Initialised): string {
  return lines(
    mergeDriver &&
      "Git now merges .claude/handover.md by its meaning. Other clones set themselves up at their first handover.",
    changed.length > 0 ? `Next: commit ${changed.join(" and ")}.` : "No file needed changing. Next: `handover status`.",
  );
}

export function renderAgentInstalled({ agent, changed, next }: AgentChange): string {
  const title = AGENT_TITLES[agent];
  return lines(
    changed.length > 0 ? `Set up ${title}:` : `${title} is set up already.`,
    ...changed.map((path) => `  ${path}`),
    !findProgram(agent) && `\`${agent}\` is not on PATH yet.`,
    `Next: ${next}`,
  );
}

export function renderAgentRemoved({ agent, changed }: AgentChange): string {
  return changed.length > 0
    ? `Took Handover out of ${AGENT_TITLES[agent]}.`
    : `Handover was not set up in ${AGENT_TITLES[agent]}.`;
}

export function renderDiagnoses(all: readonly Diagnosis[]): string {
  const rows = all.flatMap(({ state, name, detail, remedy }) => [
    [state, name, detail],
    ...(remedy ? [["", "", `→ ${remedy}`]] : []),
  ]);
  return lines(
    table(rows),
    all.some(({ state }) => state === "fail") ? "Next: mend what failed, and run this again." : "Handover is ready.",
  );
}
