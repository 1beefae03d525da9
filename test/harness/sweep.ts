import { cpSync, readdirSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";

/**
 * Runs `act` once for each of its steps that write, or with the fault "user" for each call of git, from the same start each time.
 * `verify` then gets the step's name. Returns how many steps there were.
 */
export async function sweep(box, fault, act, verify) {
  const [mark, saved] = [join(box.base, "fault"), join(box.base, "saved")];
  const folders = [box.project, box.home];
  const copy = (from, to) => cpSync(from, to, { recursive: true, preserveTimestamps: true, verbatimSymlinks: true });
  for (const [index, folder] of folders.entries()) copy(folder, `${saved}${index}`);

  for (let at = 1; ; at++) {
    rmSync(mark, { force: true });
    const preload = `--require ${JSON.stringify(join(import.meta.dirname, "inject.cjs"))}`;
    const result = await act({ NODE_OPTIONS: preload, FAULT: fault, FAULT_AT: String(at), FAULT_MARK: mark });
    if (!box.exists(mark)) return at - 1;
    if (fault === "kill") ageLocks(folders);
    await verify(box.read(mark), result);
    await box.settle();
    for (const [index, folder] of folders.entries()) {
      rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
      copy(`${saved}${index}`, folder);
    }
  }
}

/** Stands in for the eight seconds after which a dead process's lock is taken over. Git's locks are files, and stay. */
function ageLocks(folders) {
  const entries = folders.flatMap((folder) => readdirSync(folder, { recursive: true, withFileTypes: true }));
  for (const { parentPath, name } of entries.filter((entry) => entry.isDirectory() && entry.name.endsWith(".lock")))
    utimesSync(join(parentPath, name), 0, 0);
}
