import { type JsonObject, parseObject } from "#core/text/json.ts";

/** How the client starts a record. Inside a string the quotes would be escaped. */
const RECORD_START = /\{"parentUuid":|(?<=\}\r?)\{"/g;
const MAX_PIECES = 100_000;

/**
 * The records on a line: nearly always one. A crash or a race can leave two glued together, or a
 * torn one with a whole one after it.
 */
export function parseRecords(line: string): { records: JsonObject[]; damaged: boolean } {
  const text = line.trim();
  const whole = parseObject(text);
  if (whole || !text) return { records: whole ? [whole] : [], damaged: false };

  const cuts = [0];
  for (const { index } of text.matchAll(RECORD_START)) {
    if (index > 0 && cuts.push(index) === MAX_PIECES) break;
  }
  const pieces =
    cuts.length > 1 ? cuts.map((cut, index) => parseObject(text.slice(cut, cuts[index + 1]))) : [undefined];
  return { records: pieces.filter((piece) => piece !== undefined), damaged: pieces.includes(undefined) };
}
