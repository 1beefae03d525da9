/** One pattern that matches where any of `ways` does. Their own flags are dropped. */
export function anyOf(ways: readonly RegExp[], flags = ""): RegExp {
  return new RegExp(ways.map(({ source }) => source).join("|"), flags);
}
