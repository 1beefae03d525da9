export function sha256(data: string | Buffer): string {
  // Loading the module takes 7 ms, and a brief seldom needs it.
  return process.getBuiltinModule("node:crypto").createHash("sha256").update(data).digest("hex");
}

export function shortHash(data: string | Buffer, length = 8): string {
  return sha256(data).slice(0, length);
}

/** A file name for a path: 64 bits of FNV-1a, which needs no module loaded. Stored names depend on it. */
export function pathKey(path: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(path)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(16).padStart(16, "0");
}
