import type { Installed, Uninstalled } from "../operations/install/install.ts";
import type { StatuslineOutcome } from "../operations/install/statusline-setting.ts";
import type { Initialised } from "../operations/team/init.ts";
import { shellWord } from "../platform/shell-word.ts";
import { lines } from "../platform/text.ts";

const NAMING_NOTE =
  'Its topics are named by a few small Haiku calls on your plan; the setting "naming": false turns them off.';

export const STATUSLINE_NOTES: Record<StatuslineOutcome, string> = {
  set: `Set the statusline. ${NAMING_NOTE}`,
  beneath: `Set the statusline beneath yours. ${NAMING_NOTE}`,
  "other kept":
    "Your statusline is kept. Run this again with `--statusline beneath` to add ours, or `--statusline replace` to switch.",
  off: "The statusline is off.",
};

export function renderInstalled({ folder, backups, statusline }: Installed): string {
  return lines(
    ...backups.map(({ from, to }) => `Moved the older skill ${from} to ${to}.`),
    `Installed Handover in ${folder}.`,
    STATUSLINE_NOTES[statusline],
    `To have \`handover\` on your PATH: npm install --global --ignore-scripts ${shellWord(folder)}`,
    "Next: start Claude Code, and type /handover when you want to stop.",
  );
}

export function renderUninstalled({ folder, restored, statuslineRemoved }: Uninstalled): string {
  return lines(
    folder ? `Removed ${folder}.` : "Handover was not installed.",
    statuslineRemoved && "Put the statusline setting back as it was.",
    ...restored.map(({ to }) => `Put the older skill ${to} back.`),
    folder && "Your documents, commits and snapshots are untouched.",
  );
}

export function renderInitialised({ mergeDriver, changed }: Initialised): string {
  return lines(
    mergeDriver && "Git now merges .claude/handover.md by its meaning. Each clone needs `handover init` once.",
    changed.length > 0 ? `Next: commit ${changed.join(" and ")}.` : "No file needed changing. Next: `handover status`.",
  );
}
