import { type Command, InvalidArgumentError } from "commander";

export const SESSION_ARGUMENT = "a session id, the start of one, or a transcript file";

export function wholeNumber(value: string): number {
  if (!/^[1-9]\d*$/.test(value)) throw new InvalidArgumentError("It must be a whole number above 0.");
  return Number(value);
}

/** A subcommand that takes `--json`, as all do that answer something. */
export function command(parent: Command, name: string, description: string): Command {
  return parent.command(name).description(description).option("--json", "print one JSON value");
}
