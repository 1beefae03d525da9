// Stored state is read deep inside steps that go on without it. What they could not read waits here until somebody can be told.

const messages = new Set<string>();

export function noteUnreadable(message: string): void {
  messages.add(message);
}

/** Each message is given once. */
export function takeUnreadable(): string[] {
  const taken = [...messages];
  messages.clear();
  return taken;
}
