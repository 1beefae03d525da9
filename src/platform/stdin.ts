import { readSync } from "node:fs";
import { decodeText } from "./decode.ts";
import { HandoverError, hasCode } from "./errors.ts";
import { formatBytes } from "./units.ts";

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

/** Windows reports the end of a pipe as an error. */
function readPipe(buffer: Buffer, at: number): number {
  try {
    return readSync(STDIN, buffer, at, buffer.length - at, null);
  } catch (error) {
    if (hasCode(error, "EOF")) return 0;
    throw error;
  }
}

function tooLarge(name: string, maxBytes: number): HandoverError {
  return new HandoverError(`${name} is over the limit of ${formatBytes(maxBytes)}.`);
}
