import { posix } from "node:path";
import { type Citation, readCitation, writeCitation } from "#core/document/citation.ts";
import type { Entry } from "#core/document/entries.ts";
import { filesWithWords } from "#core/git/grep.ts";
import { isSecretFile } from "#core/git/selection.ts";
import { DOCUMENT_PATH, type Project, pathInProject, statInProject } from "#core/project/project.ts";
import { ProjectFiles } from "#core/project/project-files.ts";
import { count } from "#core/text/text.ts";
import { SECOND } from "#core/text/units.ts";
import { type Anchor, anchorTo, findLines, guessLines, isWhole, type Range, readAnchor } from "./anchor.ts";
import { Fingerprint } from "./fingerprint.ts";

export interface Cited {
  citation: Citation;
  anchor?: Anchor;
  /** Why it no longer holds. */
  problem?: string;
}

/** A session's start waits for the search. */
const SEARCH_TIME = 3 * SECOND;
const MAX_CANDIDATES = 500;

export function citationsOf({ meta }: Entry): Cited[] {
  return (meta.cite ?? []).map((text, index) => ({
    citation: readCitation(text),
    anchor: readAnchor(meta.anchor?.[index]),
  }));
}

function rangeOf({ line, end }: Citation): Range | undefined {
  return line === undefined ? undefined : { line, end: end ?? line };
}

/** The project's files, as citations see them. */
export class CitedCode {
  readonly #project: Project;
  readonly #disk: ProjectFiles;
  readonly #files = new Map<string, Fingerprint | undefined>();
  #candidates: string[] = [];

  constructor(project: Project) {
    this.#project = project;
    this.#disk = new ProjectFiles(project);
  }

  /** Searches for the files that missing ones may have been renamed to. Git runs only if some are missing. */
  async searchFor(entries: readonly Entry[]): Promise<this> {
    const lost = entries
      .flatMap(citationsOf)
      .filter(({ citation, anchor }) => anchor?.probe && !this.#file(citation.file));
    const probes = new Set(lost.map(({ anchor }) => anchor?.probe ?? ""));
    this.#candidates = await filesWithWords(this.#project, [...probes], SEARCH_TIME);
    return this;
  }

  /** A citation as it stands now. */
  follow(cited: Cited): Cited {
    const { citation, anchor } = cited;
    if (!anchor) return { citation, problem: this.fault(citation) };
    const own = this.#file(citation.file);
    for (const file of own ? [citation.file] : this.#renamedTo(citation.file)) {
      const [code, last] = [this.#file(file), rangeOf(citation)];
      const lines = code && last && findLines(code, anchor, last, !own);
      if (lines || (code && !last && isWhole(code, anchor))) return { citation: { file, ...lines }, anchor };
    }
    const exists = own || statInProject(this.#project, citation.file);
    return { ...cited, problem: exists ? `${writeCitation(citation)} changed` : `${citation.file} is gone` };
  }

  /** Ties a citation to what is there now. A folder, or a file that is large or secret, only has to exist. */
  anchor({ citation, anchor, problem }: Cited): Cited {
    const [code, last] = [this.#file(citation.file), rangeOf(citation)];
    const range = code && last && anchor && problem ? guessLines(code, anchor, last) : last;
    const placed = { file: citation.file, ...range };
    const fault = this.fault(placed);
    const bytes = code && !fault ? this.#read(placed.file) : undefined;
    return { citation: placed, anchor: bytes && anchorTo(bytes, range), problem: fault };
  }

  /** Why there is no such file or line. */
  fault(citation: Citation): string | undefined {
    const { file, line = 1, end = line } = citation;
    const code = this.#file(file);
    if (!code && !pathInProject(this.#project, file)) return `${file} is outside the project`;
    if (!code) return statInProject(this.#project, file) ? undefined : `${file} does not exist`;
    const fits = citation.line === undefined || (line >= 1 && line <= end && end <= code.lineCount);
    return fits
      ? undefined
      : `${writeCitation(citation)} does not exist; the file has ${count(code.lineCount, "line")}`;
  }

  #renamedTo(file: string): string[] {
    const isNamesake = (path: string) => Number(posix.basename(path) === posix.basename(file));
    return this.#candidates.toSorted((a, b) => isNamesake(b) - isNamesake(a)).slice(0, MAX_CANDIDATES);
  }

  #read(name: string): Buffer | undefined {
    return isSecretFile(name) || name === DOCUMENT_PATH ? undefined : this.#disk.read(name);
  }

  #file(name: string): Fingerprint | undefined {
    if (!this.#files.has(name)) {
      const bytes = this.#read(name);
      this.#files.set(name, bytes && new Fingerprint(bytes));
    }
    return this.#files.get(name);
  }
}
