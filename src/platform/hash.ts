export function sha256(data: string | Buffer): string {
  // Loading the module takes 7 ms, and a brief seldom needs it.
  return process.getBuiltinModule("node:crypto").createHash("sha256").update(data).digest("hex");
}

export function shortHash(data: string | Buffer, length = 8): string {
  return sha256(data).slice(0, length);
}
