import { expect, test } from "vitest";
import { Arguments } from "#core/shell/options.ts";

test("options keep their values wherever they stand in a long list, and none counts after --", () => {
  for (let length = 190; length < 210; length++) {
    const names = Array.from({ length }, (_, index) => `file${index}`);
    const args = new Arguments([...names, "-e", "-n", "--excl", "b", "--", ...names, "-n"], "n|dry-run e|exclude=");
    expect(args.options.map(({ name, value }) => `${name} ${value}`)).toEqual(["exclude -n", "exclude b"]);
    expect(args.operands).toEqual([...names, ...names, "-n"]);
  }
});
