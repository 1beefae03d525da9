import { closeSync, openSync, readSync } from "node:fs";
import { HandoverError } from "#core/platform/errors.ts";
import { detectEncoding } from "#core/text/decode.ts";
import { MB } from "#core/text/units.ts";

const MAX_LINE_BYTES = 16 * MB;
const CHUNK_BYTES = 1 * MB;
const NEWLINE = 0x0a;

export interface LineSink {
  /** The bytes are valid only during the call. A line that is not `complete` may still be growing. */
  line(bytes: Buffer, complete: boolean): void;
  oversized(): void;
  progress?(position: number): void;
}

/**
 * Streams a file's lines from byte `from` through one reused buffer, and returns the offset after
 * the last complete line, from which a later call can go on.
 */
export async function readLines(path: string, from: number, sink: LineSink, until = Infinity): Promise<number> {
  const file = openSync(path, "r");
  try {
    let buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, until - from + 1));
    let [position, resumeAt, held, discarding] = [from, from, 0, false];
    while (position < until) {
      const bytesRead = readSync(file, buffer, held, Math.min(buffer.length - held, until - position), position);
      if (bytesRead === 0) break;
      const data = buffer.subarray(0, held + bytesRead);
      if (position === 0) refuseUtf16(path, data);
      position += bytesRead;

      let start = 0;
      for (let end = data.indexOf(NEWLINE, held); end !== -1; end = data.indexOf(NEWLINE, start)) {
        if (discarding) sink.oversized();
        else if (end > start) sink.line(data.subarray(start, end), true);
        discarding = false;
        start = end + 1;
        resumeAt = position - (data.length - start);
      }

      discarding ||= data.length - start >= MAX_LINE_BYTES;
      held = discarding ? 0 : data.length - start;
      if (held === buffer.length) buffer = Buffer.allocUnsafe(Math.min(held * 4, MAX_LINE_BYTES));
      data.copy(buffer, 0, data.length - held);
      sink.progress?.(position);
      await new Promise(setImmediate); // The MCP server has hooks to answer meanwhile.
    }
    if (discarding) sink.oversized();
    else if (held > 0) sink.line(buffer.subarray(0, held), false);
    return resumeAt;
  } finally {
    closeSync(file);
  }
}

function refuseUtf16(path: string, start: Buffer): void {
  if (detectEncoding(start) === "utf-8") return;
  throw new HandoverError(`${path} is UTF-16, but transcripts are written in UTF-8. Convert it back to UTF-8.`);
}
