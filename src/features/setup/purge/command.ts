import { answer, failIf, here, type JsonOption, print } from "#core/entries/terminal.ts";
import { lines } from "#core/text/text.ts";
import { uninstall } from "../install.ts";
import { renderUninstalled } from "../reports.ts";
import { findStored } from "./find.ts";
import { removeStored } from "./remove.ts";
import { renderPurged, renderStored } from "./report.ts";

/** `uninstall --purge`. Uninstalling comes before the removal, since it needs the stored statusline and stops the daemon. */
export async function uninstallAndPurge(options: JsonOption & { dryRun?: boolean }): Promise<void> {
  const found = await findStored(here());
  if (options.dryRun)
    return answer(options, { stored: found, purged: false }, () => lines(renderStored(found), "Nothing was changed."));
  if (!options.json) print(renderStored(found));
  const uninstalled = await uninstall();
  const stored = await removeStored(found);
  const purged = stored.projects.every(({ error }) => !error);
  answer(options, { ...uninstalled, stored, purged }, () =>
    lines(renderUninstalled(uninstalled, { keepsState: false }), renderPurged(stored)),
  );
  failIf(!purged);
}
