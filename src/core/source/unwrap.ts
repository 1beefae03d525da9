import { lastAtOrBelow } from "#core/text/lists.ts";
import type { Masks } from "./lexer.ts";

/** Masks to run patterns on, and the way back from a position in them to the source. */
export interface View {
  masks: Masks;
  origin(position: number): number;
}

/** A line break that only wraps a statement: in brackets, in a chain of calls, or in a shell command. */
const WRAP =
  /(?<=[([])[ \t]{0,200}\n\s{0,200}|,?[ \t]{0,200}\n\s{0,200}(?=[)\]]|\??\.[a-zA-Z])|((?<=,)[ \t]{0,200}\n[ \t]{0,200}|\\\n[ \t]{0,200}|\n[ \t]{1,200}(?=\|\| |when \())/g;
const MAX_STATEMENT = 600;

/** The source with each wrapped statement on one line, so that no pattern need know a formatter's habits. */
export function unwrap(source: Masks): View {
  const masks: Masks = { code: "", strings: "", comments: "" };
  const [joints, shifts] = [[0], [0]];
  let [done, lineStart] = [0, 0];
  for (const { index, 0: wrap, 1: needsSpace } of source.code.matchAll(WRAP)) {
    const piece = source.code.slice(done, index);
    const lastBreak = piece.lastIndexOf("\n");
    if (lastBreak !== -1) lineStart = masks.code.length + lastBreak;
    const joint = masks.code.length + piece.length - lineStart > MAX_STATEMENT ? "\n" : needsSpace ? " " : "";
    masks.code += piece + joint;
    masks.strings += source.strings.slice(done, index) + joint;
    if (joint === "\n") lineStart = masks.code.length;
    done = index + wrap.length;
    joints.push(masks.code.length);
    shifts.push(done - masks.code.length);
  }
  masks.code += source.code.slice(done);
  masks.strings += source.strings.slice(done);
  return { masks, origin: (position) => position + (shifts[lastAtOrBelow(joints, position)] ?? 0) };
}
