import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";

/** Puts programs that `npm run forges` installed on a sandbox's PATH. The machine's own are never used. */
export function lend(box, ...names) {
  for (const name of names) {
    const path = join(import.meta.dirname, "programs/bin", name);
    if (!existsSync(path)) throw new Error(`${path} is missing. \`npm run forges\` installs it.`);
    symlinkSync(path, join(box.bin, name));
  }
}
