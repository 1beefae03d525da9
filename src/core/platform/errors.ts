/** A failure that the user can act on. Its message names the cause and the way out. */
export class HandoverError extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && "code" in error && codes.includes(String(error.code));
}

/** Runs a file system call, and gives `undefined` where the path does not exist. */
export function unlessMissing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (hasCode(error, "ENOENT", "ENOTDIR", "ENAMETOOLONG")) return undefined;
    throw error;
  }
}

export function refuseNewer(what: string, found: number | undefined, known: number): void {
  if (found === undefined || found <= known) return;
  throw new HandoverError(
    `${what} has format version ${found}, and this Handover knows version ${known}. Update Handover; nothing was changed.`,
  );
}
