import { mentionedLines, readCitation } from "#core/document/citation.ts";
import { tryGit } from "#core/git/run.ts";
import { isSecretFile } from "#core/git/selection.ts";
import { type Project, projectPath } from "#core/project/project.ts";
import { ProjectFiles } from "#core/project/project-files.ts";
import { redact } from "#core/text/redact.ts";
import { fold, oneLine, present } from "#core/text/text.ts";
import { CitedCode } from "#features/knowledge/cited-code.ts";
import { insist } from "./machine/step.ts";
import type { Claim } from "./machine/submission.ts";

/** A proposal's citations, those in its text included. One with none, or with a false one, is returned. */
export function checkedCitations(project: Project, text: string, given: readonly string[]): string[] {
  const code = new CitedCode(project);
  // In prose, example.com:443 is no citation.
  const mentioned = mentionedLines(text).filter(
    (name) => name.includes("/") || !code.fault({ file: readCitation(name).file }),
  );
  const citations = [...new Set([...given, ...mentioned])];
  const faults = present(
    ...citations.map((name) =>
      readCitation(name).line === undefined ? `${name} names no line` : code.fault(readCitation(name)),
    ),
  );
  insist(citations.length > 0, "The proposal is returned: it cites no file:line.");
  insist(faults.length === 0, `The proposal is returned for false citations: ${faults.join("; ")}.`);
  return citations;
}

/** The claims, each located where its evidence really is. Code that the change removed may be quoted too. */
export async function checkedClaims(
  project: Project,
  base: string | undefined,
  claims: readonly Claim[],
): Promise<Claim[]> {
  const checked: Claim[] = [];
  const faults: string[] = [];
  for (const claim of claims) {
    const cited = readCitation(claim.location);
    const file = projectPath(project, cited.file) ?? cited.file;
    const find = (text: string | undefined) =>
      isSecretFile(file) ? undefined : lineOf(claim.evidence, text ?? "", cited.line ?? 1);
    const line =
      find(new ProjectFiles(project).read(file)?.toString()) ??
      find(base && (await tryGit(project.root, ["cat-file", "blob", `${base}:${file}`])));
    if (line) checked.push({ ...claim, location: `${file}:${line}` });
    else faults.push(`"${oneLine(claim.evidence, 60)}" is not in ${file}`);
  }
  insist(faults.length === 0, `Nothing was recorded, because evidence must be quoted exactly: ${faults.join("; ")}.`);
  return checked;
}

/** Of the places where the quotation starts, the nearest to `near`. Spacing does not count, and both sides are redacted. */
function lineOf(quotation: string, text: string, near: number): number | undefined {
  const squeeze = (part: string) => fold(part).replaceAll(" ", "");
  const rows = text.split("\n").map((row) => squeeze(redact(row)));
  const [whole, wanted] = [rows.join(""), squeeze(quotation)];
  const found: number[] = [];
  let [start, at] = [0, wanted ? whole.indexOf(wanted) : -1];
  for (const [index, row] of rows.entries()) {
    start += row.length;
    if (at === -1 || at >= start) continue;
    found.push(index + 1);
    at = whole.indexOf(wanted, start);
  }
  return found.sort((a, b) => Math.abs(a - near) - Math.abs(b - near))[0];
}
