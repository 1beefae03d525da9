import { InvalidArgumentError } from "commander";

export const JSON_OPTION = ["--json", "print one JSON value"] as const;
export const SESSION_ARGUMENT = "a session id, the start of one, or a transcript file";

export function wholeNumber(value: string): number {
  if (!/^[1-9]\d*$/.test(value)) throw new InvalidArgumentError("It must be a whole number above 0.");
  return Number(value);
}
