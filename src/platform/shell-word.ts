/** A path as one word of a command line. On Windows, forward slashes suit both Git Bash and PowerShell. */
export function shellWord(path: string): string {
  const word = process.platform === "win32" ? path.replaceAll("\\", "/") : path;
  return /^[\w./:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
