import { type Project, readProjectFile } from "../../platform/project.ts";
import { Source } from "../../suppression/source.ts";

/** The project's files as the detector reads them, each read once. */
export class Sources {
  readonly #project: Project;
  readonly #read = new Map<string, Source | undefined>();

  constructor(project: Project) {
    this.#project = project;
  }

  get(name: string): Source | undefined {
    if (!this.#read.has(name)) this.#read.set(name, Source.of(name, readProjectFile(this.#project, name)));
    return this.#read.get(name);
  }

  all(names: readonly string[]): Source[] {
    return names.flatMap((name) => this.get(name) ?? []);
  }
}
