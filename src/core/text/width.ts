import { bundlePath } from "#core/platform/plugin.ts";

/** Latin, Greek, Cyrillic and the line's own glyphs, which need no library to measure. */
const ONE_CELL_EACH = /^[ -~\u00c0-\u024f\u0386-\u0481…—→│●\u2580-\u259f]*$/;

let measure: ((text: string) => number) | undefined;

/** In cells of a terminal. The library is a bundle of its own, since loading it takes as long as starting Node. */
export function widthOf(text: string): number {
  if (ONE_CELL_EACH.test(text)) return text.length;
  const load = () => process.getBuiltinModule("node:module").createRequire(import.meta.filename)(bundlePath("width"));
  measure ??= load().stringWidth as (text: string) => number;
  return measure(text);
}
