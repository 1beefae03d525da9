import { createHash } from "node:crypto";

export function sha256(data: string | Buffer): string {
  return createHash("sha256").update(data).digest("hex");
}

export function shortHash(data: string | Buffer, length = 8): string {
  return sha256(data).slice(0, length);
}
