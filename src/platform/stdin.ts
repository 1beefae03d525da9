import { decodeText } from "./decode.ts";
import { HandoverError } from "./errors.ts";
import { formatBytes } from "./units.ts";

export async function readStdin(name: string, maxBytes: number): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes) throw new HandoverError(`${name} is over the limit of ${formatBytes(maxBytes)}.`);
    chunks.push(chunk);
  }
  return decodeText(Buffer.concat(chunks), name);
}
