/**
 * A path as one word of a command line. On Windows the shell is Git Bash or PowerShell, which escape a quote
 * differently, and PowerShell takes a command that starts with one for a string. Both join quoted pieces inside a
 * word, so there only the characters that need it are quoted. PowerShell counts curly apostrophes as quotes too.
 */
export function shellWord(path: string): string {
  return shellWordOn(process.platform, path);
}

export function shellWordOn(platform: NodeJS.Platform, path: string): string {
  if (platform !== "win32" || !path) return /^[\w./:@+-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
  return path
    .replaceAll("\\", "/")
    .replace(/(['‘-‛]+)|[^\w./:@+'‘-‛-]+/g, (run, apostrophes) => (apostrophes ? `"${run}"` : `'${run}'`));
}

/** The words of a command line that `shellWord` made, on any platform. */
export function wordsOf(line: string): string[] {
  const words = line.match(/(?:'[^']*'|"[^"]*"|\\.|[^\s'"\\])+/g) ?? [];
  return words.map((word) => word.replace(/'([^']*)'|"([^"]*)"|\\(.)/g, "$1$2$3"));
}
