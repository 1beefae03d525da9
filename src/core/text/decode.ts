import { isUtf8 } from "node:buffer";
import { HandoverError } from "#core/platform/errors.ts";

export type Encoding = "utf-8" | "utf-16le" | "utf-16be";

/** By the byte-order mark, or else by the zero bytes that UTF-16 gives an ASCII first character. */
export function detectEncoding(bytes: Buffer): Encoding {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return "utf-8";
}

/** Decodes text that a person saved, without its byte-order mark. A legacy code page is refused, not guessed. */
export function decodeText(bytes: Buffer, name: string): string {
  const encoding = detectEncoding(bytes);
  if (encoding === "utf-8" && !isUtf8(bytes)) {
    const rows = bytes.toString("latin1").split("\n");
    const line = rows.findIndex((row) => !isUtf8(Buffer.from(row, "latin1"))) + 1;
    throw new HandoverError(`${name}, line ${line}: the text is not UTF-8. Save it as UTF-8 and try again.`);
  }
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes("\0")) {
    throw new HandoverError(`${name} is neither UTF-8 nor UTF-16 text. Save it as UTF-8 and try again.`);
  }
  return text;
}
