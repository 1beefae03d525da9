/** Tests run the bundles, so they are built first. */
export async function setup(): Promise<void> {
  await import("../../scripts/build.js");
}
