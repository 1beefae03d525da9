import { closeSync, openSync, readSync } from "node:fs";
import { type JsonObject, parseObject } from "#core/text/json.ts";
import { KB, MB } from "#core/text/units.ts";

const MAX_PIECE_BYTES = 24 * MB;
const [QUOTE, COMMA, BACKSLASH] = [0x22, 0x2c, 0x5c];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/**
 * Streams a file that is one JSON object with a long list under `key`. Each other member is handed over as an object
 * of its own, and each item as `{[key]: [item]}`. A piece that is torn, not JSON or too large is `undefined`.
 */
export async function readPieces(
  path: string,
  key: string,
  take: (piece: JsonObject | undefined) => void,
  progress?: (position: number) => void,
): Promise<number> {
  const opensList = new RegExp(`^\\s*"${key}"\\s*:\\s*$`);
  const buffer = Buffer.allocUnsafe(MB);
  let [held, heldBytes]: [Buffer[], number] = [[], 0];
  let [position, depth, inString, isEscaped, inList] = [0, 0, false, false, false];

  const textWith = (last: Buffer) => (held.length > 0 ? Buffer.concat([...held, last]) : last).toString();
  function cut(last: Buffer): void {
    const text = heldBytes > MAX_PIECE_BYTES ? "?" : textWith(last);
    [held, heldBytes] = [[], 0];
    if (/\S/.test(text)) take(parseObject(inList ? `{"${key}":[${text}]}` : `{${text}}`));
  }

  const file = openSync(path, "r");
  try {
    for (let size = readSync(file, buffer); size > 0; size = readSync(file, buffer)) {
      let start = 0;
      for (let at = 0; at < size; at++) {
        const byte = buffer[at];
        if (inString) {
          if (isEscaped) isEscaped = false;
          else if (byte === BACKSLASH) isEscaped = true;
          else if (byte === QUOTE) inString = false;
        } else if (depth === 0) {
          if (byte === OPEN_OBJECT) [depth, start] = [1, at + 1];
        } else if (byte === QUOTE) {
          inString = true;
        } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
          if (
            ++depth === 2 &&
            byte === OPEN_LIST &&
            heldBytes < KB &&
            opensList.test(textWith(buffer.subarray(start, at)))
          )
            [held, heldBytes, inList, start] = [[], 0, true, at + 1];
        } else if (byte === COMMA || byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
          if (depth === (inList ? 2 : 1)) {
            cut(buffer.subarray(start, at));
            start = at + 1;
            inList &&= byte === COMMA;
          }
          if (byte !== COMMA) depth--;
        }
      }
      if (depth > 0) heldBytes += size - start;
      if (depth > 0 && heldBytes <= MAX_PIECE_BYTES) held.push(Buffer.from(buffer.subarray(start, size)));
      position += size;
      progress?.(position);
      await new Promise(setImmediate); // The MCP server has hooks to answer meanwhile.
    }
    cut(Buffer.alloc(0));
    return position;
  } finally {
    closeSync(file);
  }
}
