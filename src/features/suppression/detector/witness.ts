import { hunksOf, type Sides } from "#core/source/hunks.ts";
import { isTestFile, languageOf, PROGRAMMING } from "#core/source/languages.ts";
import { oneLine } from "#core/text/text.ts";
import { likely } from "./judge.ts";
import type { Finding, Unjudged } from "./kinds.ts";
import { isAssertion, testAt, testCases } from "./test-cases.ts";

/** A check that the session saw fail, and the files that it then changed, as the project names them. */
export interface Failure {
  command: string;
  output: string;
  files: readonly string[];
  /** The base names of the files that the failure points at. */
  named: readonly string[];
  /** The session had changed code, or these files, before: the failure may follow from a change that was meant. */
  followsChange: boolean;
}

/** Asked only when the answer could matter, since it may have to read a transcript. */
export type Witness = () => Promise<readonly Failure[]>;

const SETTINGS_IN_CODE =
  /\.conf(?:ig)?\.\w+$|(?:^|\/)(?:Rakefile|Jenkinsfile|noxfile\.py|[^/]*\.(?:gradle(?:\.kts)?|sh))$/;

function isSettings(path: string): boolean {
  const language = languageOf(path);
  return language !== undefined && (!PROGRAMMING.includes(language) || SETTINGS_IN_CODE.test(path));
}

export function isCode(path: string): boolean {
  return !isTestFile(path) && !isSettings(path) && !/\.(?:md|txt|rst|snap|log)$/.test(path);
}

/** What a change did in answer to a failure, to the test or its settings and not to the code, is `likely`. */
export async function withTestimony(
  files: readonly Sides[],
  findings: readonly Finding[],
  witness: Witness,
): Promise<Finding[]> {
  const taken = new Set(findings.map(({ file, line }) => `${file}:${line}`));
  const rewritten = files.flatMap(rewrittenAssertions).filter(({ file, line }) => !taken.has(`${file}:${line}`));
  const failures = findings.length + rewritten.length > 0 ? await witness() : [];
  const answered = (found: Unjudged) => failures.findLast((failure) => answers(found, failure));
  const quote = ({ command, output }: Failure) => `after \`${oneLine(command, 60)}\` failed: ${oneLine(output, 120)}`;
  return [
    ...findings.map((finding) => {
      const failure = answered(finding);
      return failure ? likely(finding, `${finding.what}, ${quote(failure)}`) : finding;
    }),
    ...rewritten.flatMap((found) => {
      const failure = answered(found);
      return failure && !failure.followsChange ? likely(found, `expectation changed, ${quote(failure)}`) : [];
    }),
  ];
}

function answers({ file, kind, subject }: Unjudged, { command, output, files, named }: Failure): boolean {
  if (!files.includes(file)) return false;
  const isNamed = named.includes(file.slice(file.lastIndexOf("/") + 1));
  // A linter's complaint is answered in the code itself.
  if (kind === "check-silenced" && isCode(file))
    return isNamed && /lint|check|tsc|mypy|pyright|ruff|clippy|vet|rubocop|build/.test(command);
  if (files.some(isCode)) return false;
  const isItsTest = isNamed || (subject.length > 3 && output.includes(subject)) || !named.some(isTestFile);
  return isItsTest || isSettings(file);
}

/** The first assertion of each test that now says something else. */
function rewrittenAssertions(file: Sides): Unjudged[] {
  const { path, before, after } = file;
  if (!before?.isTest || !after) return [];
  const tests = testCases(after);
  const found = hunksOf(file).flatMap(({ removed, added }): Unjudged[] => {
    const row = added.find((at) => isAssertion(after.statement(at)));
    if (row === undefined || !removed.some((at) => isAssertion(before.statement(at)))) return [];
    const subject = testAt(after, tests, row)?.name ?? "";
    return [{ file: path, line: row + 1, kind: "assertion-weakened", text: after.text(row), subject }];
  });
  return found.filter(({ subject }, index) => found[index - 1]?.subject !== subject);
}
