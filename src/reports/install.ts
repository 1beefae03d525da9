import type { Installed, Uninstalled } from "../operations/install/install.ts";
import { shellWord } from "../platform/shell-word.ts";
import { lines } from "../platform/text.ts";

export function renderInstalled({ folder, backups }: Installed): string {
  return lines(
    ...backups.map(({ from, to }) => `Moved the older skill ${from} to ${to}.`),
    `Installed Handover in ${folder}.`,
    `To have \`handover\` on your PATH: npm install --global --ignore-scripts ${shellWord(folder)}`,
    "Next: start Claude Code, and type /handover when you want to stop.",
  );
}

export function renderUninstalled({ folder, restored }: Uninstalled): string {
  return lines(
    folder ? `Removed ${folder}.` : "Handover was not installed.",
    ...restored.map(({ to }) => `Put the older skill ${to} back.`),
    folder && "Your documents, commits and snapshots are untouched.",
  );
}
