import type { Project } from "#core/project/project.ts";
import { ProjectFiles } from "#core/project/project-files.ts";
import { Source } from "#core/source/source.ts";

/** The project's files as the detector reads them, each read once. */
export class Sources {
  readonly #disk: ProjectFiles;
  readonly #read = new Map<string, Source | undefined>();

  constructor(project: Project) {
    this.#disk = new ProjectFiles(project);
  }

  get(name: string): Source | undefined {
    if (!this.#read.has(name)) this.#read.set(name, Source.of(name, this.#disk.read(name)?.toString()));
    return this.#read.get(name);
  }

  all(names: readonly string[]): Source[] {
    return names.flatMap((name) => this.get(name) ?? []);
  }
}
