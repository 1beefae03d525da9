import { join } from "node:path";
import type { Result, Sandbox } from "./sandbox.ts";

/** Another clone or worktree in the same sandbox. */
export class Checkout {
  readonly root: string;
  readonly #box: Sandbox;

  constructor(box: Sandbox, root: string) {
    this.#box = box;
    this.root = box.path(root);
  }

  git(...args: string[]): Promise<string> {
    return this.#box.check("git", args, { cwd: this.root });
  }

  run(...args: string[]): Promise<Result> {
    return this.#box.handover(args, { cwd: this.root });
  }

  cli(...args: string[]): Promise<string> {
    return this.#box.succeed(args, { cwd: this.root });
  }

  // biome-ignore lint/suspicious/noExplicitAny: callers assert on the shape
  async json(...args: string[]): Promise<any> {
    return JSON.parse(await this.cli(...args, "--json"));
  }

  save(change: object): Promise<string> {
    return this.#box.succeed(["save"], { cwd: this.root, input: JSON.stringify(change) });
  }

  write(name: string, content: string): string {
    return this.#box.write(join(this.root, name), content);
  }

  read(name: string): string {
    return this.#box.read(join(this.root, name));
  }
}

/** Gives the project a bare repository as its `origin`. It lies in the home folder, which a sweep puts back. */
export async function addRemote(box: Sandbox): Promise<Checkout> {
  const bare = join(box.home, "origin.git");
  await box.git("init", "--quiet", "--bare", bare);
  await box.git("remote", "add", "origin", bare);
  await box.git("push", "--quiet", "--set-upstream", "origin", "main");
  return new Checkout(box, bare);
}

export async function cloneOf(box: Sandbox, url: string, name: string): Promise<Checkout> {
  await box.git("clone", "--quiet", "--config", `user.name=${name}`, url, `../${name}`);
  return new Checkout(box, `../${name}`);
}
