import { readSync } from "node:fs";
import { decodeText } from "#core/text/decode.ts";
import { parseObject } from "#core/text/json.ts";
import { formatBytes, KB } from "#core/text/units.ts";
import { HandoverError, hasCode } from "./errors.ts";

const STDIN = 0;

export async function readStdin(name: string, maxBytes: number): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(name, maxBytes);
    chunks.push(chunk);
  }
  return decodeText(Buffer.concat(chunks), name);
}

/** For the client's own pipe, where setting up the stream would take longer than reading it. */
export function readStdinNow(name: string, maxBytes: number): string {
  const buffer = Buffer.allocUnsafe(maxBytes + 1);
  for (let size = 0; size <= maxBytes; ) {
    const read = readPipe(buffer, size);
    if (read === 0) return decodeText(buffer.subarray(0, size), name);
    size += read;
  }
  throw tooLarge(name, maxBytes);
}

/** Stops at the end of one JSON object, since the writer may keep the pipe open. */
export function readStdinObject(): string {
  let buffer = Buffer.allocUnsafe(16 * KB);
  for (let size = 0; ; ) {
    if (size === buffer.length) buffer = Buffer.concat([buffer], 2 * size);
    const read = readPipe(buffer, size);
    size += read;
    const text = buffer.toString("utf8", 0, size);
    if (read === 0 || parseObject(text)) return text;
  }
}

/** Windows reports the end of a pipe as an error. So does a pipe that doesn't block, when it is only empty. */
function readPipe(buffer: Buffer, at: number): number {
  for (;;) {
    try {
      return readSync(STDIN, buffer, at, buffer.length - at, null);
    } catch (error) {
      if (hasCode(error, "EOF")) return 0;
      if (!hasCode(error, "EAGAIN")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

function tooLarge(name: string, maxBytes: number): HandoverError {
  return new HandoverError(`${name} is over the limit of ${formatBytes(maxBytes)}.`);
}
