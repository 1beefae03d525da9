import { asNumber, asObject } from "#core/text/json.ts";

/** The size of the context that a request carried, from its `usage`. */
export function contextTokens(usage: unknown): number {
  const { input_tokens, cache_creation_input_tokens, cache_read_input_tokens } = asObject(usage);
  return (
    (asNumber(input_tokens) ?? 0) +
    (asNumber(cache_creation_input_tokens) ?? 0) +
    (asNumber(cache_read_input_tokens) ?? 0)
  );
}
