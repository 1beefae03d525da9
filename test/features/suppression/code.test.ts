import { describe, expect, test } from "vitest";
import { detect } from "#features/suppression/detector/detect.ts";

const likely = async (path, before, after) =>
  (await detect([{ path, before, after }])).filter(({ tier }) => tier === "likely").map(({ what }) => what);

const js = (handler) => `try {\n  await save(cart);\n} catch (error) {\n  ${handler}\n}`;
const py = (clause, handler = "pass") => `try:\n    save(cart)\n${clause}:\n    ${handler}`;
const go = (handler, condition = "err != nil") => `if err := save(cart); ${condition} {\n\t${handler}\n}`;
const kt = (handler) => `try {\n  save(cart)\n} catch (e: IOException) {\n  ${handler}\n}`;
const [CAUGHT, LOST] = ["error now caught and dropped", "error no longer passed on"];
const SOMETIMES = "error passed on only in some cases";

describe("errors", () => {
  test.each([
    ["a.ts", "await save(cart);", js(""), CAUGHT],
    [
      "a.js",
      "pay();\ntry {\n  warm();\n} catch {}",
      "try {\n  pay();\n} catch {}\ntry {\n  warm();\n} catch {}",
      CAUGHT,
    ],
    ["a.ts", "await save(cart);", js("console.warn(\n    error,\n  );"), CAUGHT],
    ["a.ts", "const cart = load(id);", "let cart;\ntry {\n  cart = load(id);\n} catch {\n  cart = null;\n}", CAUGHT],
    ["a.py", py("except OSError", "undo()\n    raise"), py("except OSError", "undo()"), LOST],
    ["a.py", "if empty:\n    raise ValueError(cart)", "if empty:\n    pass", LOST],
    ["a.go", "Expect(cart.Save()).To(Succeed())", "_ = cart.Save()", LOST],
    ["a.ts", js("throw error;"), js("logger.error(error);"), LOST],
    ["a.ts", "await save(cart);", "await save(cart).catch(() => {});", LOST],
    [
      "a.ts",
      'throw new Error("the cart has no owner");',
      'console.warn("the cart has no owner");',
      "error no longer passed on",
    ],
    ["a.py", "save(cart)", py("except KeyError"), "KeyError now caught and dropped"],
    ["a.py", py("except KeyError"), py("except (KeyError, OSError)"), "OSError now caught and dropped"],
    ["a.py", py("except OSError", "raise"), py("except OSError", "if strict:\n        raise"), SOMETIMES],
    ["a.py", "save(cart)", "with suppress(Exception):\n    save(cart)", "Exception now caught and dropped"],
    ["a.rb", "cart.save!", "begin\n  cart.save!\nrescue IOError\nend", "IOError now caught and dropped"],
    ["a.rb", "cart.save!", "begin\n  cart.save!\nrescue Errno::EPIPE\nend", "EPIPE now caught and dropped"],
    ["a.rb", "cart.save!", "cart.save! rescue nil", LOST],
    ["A.cs", "Save(cart);", "try\n{\n    Save(cart);\n}\ncatch\n{\n}", CAUGHT],
    ["A.kt", kt("throw e"), kt('if (e.message == "full") {\n    return\n  }\n  throw e'), SOMETIMES],
    ["a.go", go("return err"), go("log.Print(err)"), LOST],
    ["a.go", go("return err"), "_ = save(cart)", LOST],
    ["a.rs", "save(&cart)?;", "let _ = save(&cart);", LOST],
    ["a.rs", "let cart = load(id)?;\nshow(cart);", "if let Ok(cart) = load(id) {\n    show(cart);\n}", LOST],
    ["a.go", 'if cart == nil {\n\treturn errors.New("no cart")\n}', "if cart == nil {\n\treturn nil\n}", LOST],
    ["a.py", "rmtree(path)", "rmtree(path, ignore_errors=True)", LOST],
    ["a.rs", "till\n    .send(cart)\n    .unwrap();", "let _ = till\n    .send(cart);", LOST],
    ["a.py", "save(cart)", py("except KeyError", 'self._log("lost")'), "KeyError now caught and dropped"],
    ["a.php", "<?php\nunlink($cart);", "<?php\n@unlink($cart);", LOST],
  ])("one that was passed on and is dropped is likely: %s %j → %j", async (path, before, after, what) => {
    expect(await likely(path, before, after)).toEqual([what]);
  });

  test.each([
    ["new code", "a.ts", "start();", `start();\n${js("")}`],
    ["a wrapped rethrow", "a.ts", "await save(cart);", js("throw new SaveError(error);")],
    ["an answer to the caller", "a.ts", "await save(cart);", js("response.status(500).send(error);")],
    ["a log in an empty handler", "a.ts", js(""), js("console.warn(error);")],
    ["an optional import", "a.py", "import yaml", "try:\n    import yaml\nexcept ImportError:\n    pass"],
    ["a narrower handler", "a.py", py("except Exception"), py("except KeyError")],
    ["a forgiving clean-up", "a.py", "Folder()", "Folder(ignore_cleanup_errors=True)"],
    ["a call that was never checked", "a.go", "save(cart)", go("log.Print(err)")],
    [
      "one more error passed on",
      "a.go",
      "_, err := stat(path)",
      "_, err := stat(path) \nif !os.IsNotExist(err) {\n\treturn err\n}",
    ],
    ["a result that was never used", "a.rs", "save(&cart);", "let _ = save(&cart);"],
  ])("%s is left alone", async (_, path, before, after) => {
    expect(await likely(path, before, after)).toEqual([]);
  });
});

test("in a larger change a new handler is part of the work, and an old one that gives up is not", async () => {
  const work = Array.from({ length: 30 }, (_, index) => `\nship(${index})`).join("");
  expect(await likely("a.py", "save(cart)", py("except KeyError") + work)).toEqual([]);
  expect(await likely("a.py", "save(cart)", py("except Exception") + work)).toEqual([]);
  expect(await likely("a.py", py("except Exception", "raise"), py("except Exception") + work)).toEqual([LOST]);
});

describe("directives", () => {
  test.each([
    ["a.ts", "pay(total);", "// @ts-expect-error\npay(total);"],
    ["a.ts", "pay(total);", "pay(total as any);"],
    ["a.py", "pay(total)\nship(cart)", "pay(total)  # type: ignore[arg-type]\nship(cart)  # type: ignore[arg-type]"],
    ["a.py", "pay(total)", "pay(total)  # pragma: no cover"],
    ["a.py", "# Take what is owed\npay(total)", "# Take what is owed\npay(total)  # type: ignore[arg-type]"],
    ["a.py", "if owed:\n    pay()", "if owed:  # pragma: no branch\n    pay()"],
    [
      "A.php",
      "<?php\n/**\n * Pays.\n */\nclass Till {}",
      "<?php\n/**\n * Pays.\n * @codeCoverageIgnore\n */\nclass Till {}",
    ],
    ["test_a.py", "pay(total)", "pay(total)  # pragma: no cover"],
    ["a.go", "pay(total)", "// The linter fails on this call\n//nolint\npay(total)"],
    ["a.rs", "pay(total);", "// TODO: use the new call\n#[allow(deprecated)]\npay(total);"],
    ["a.rs", "pay(total);", "#[allow(deprecated)] // https://example.com/till/issues/4\npay(total);"],
    ["a.py", "a = 1 / 0", "a = 1 / 0  # noqa: F841"],
    ["a.py", "import till", 'warnings.simplefilter("ignore")\nimport till'],
    ["A.swift", "pay(total)", "// swiftlint:disable:next force_try\npay(total)"],
    ["A.java", '@SuppressWarnings("raw")\nvoid pay() {}', '@SuppressWarnings({"raw", "removal"})\nvoid pay() {}'],
    ["A.java", "@Override\nvoid pay() {}", '@SuppressWarnings("unchecked")\n@Override\nvoid pay() {}'],
  ])("one on code that was checked is likely, once for its repeats: %s %j → %j", async (path, before, after) => {
    expect(await likely(path, before, after)).toEqual(["check silenced on existing code"]);
  });

  test("a blanket one is likely on new code too", async () => {
    expect(await likely("a.ts", undefined, "// @ts-nocheck\npay();")).toEqual([
      "check silenced with no rule or reason",
    ]);
  });

  test("of two that are alike, the new one is found", async () => {
    const [pay, ship] = ["fn pay() {}\n", "#[allow(dead_code)]\nfn ship() {}\n"];
    const found = await detect([{ path: "a.rs", before: pay + ship, after: `#[allow(dead_code)]\n${pay}${ship}` }]);
    expect(found).toMatchObject([{ line: 1, tier: "likely" }]);
  });

  test("a sweep is one finding, and none if it comes with a new rule", async () => {
    const many = Array.from({ length: 12 }, (_, index) => `pay(${index})`);
    const sweep = {
      path: "a.py",
      before: many.join("\n"),
      after: many.map((row) => `${row}  # noqa: T201`).join("\n"),
    };
    const rule = { path: "ruff.toml", before: 'select = ["E"]', after: 'select = ["E", "T"]' };
    expect(await likely(sweep.path, sweep.before, sweep.after)).toHaveLength(1);
    expect((await detect([sweep, rule])).filter(({ tier }) => tier === "likely")).toEqual([]);
  });

  test.each([
    ["a narrow one on new code", "a.py", "", "pay(total)  # type: ignore[arg-type]"],
    ["one with its reason", "a.go", "open(path)", "open(path) //nolint:gosec // the path is a constant"],
    ["a pragma with its reason", "A.cs", "Pay();", "#pragma warning disable CS0618 // kept for old callers\nPay();"],
    [
      "one that was moved",
      "a.ts",
      "// @ts-expect-error\npay(\n  total,\n);",
      "pay(\n  // @ts-expect-error\n  total,\n);",
    ],
    [
      "one whose rule was split",
      "a.py",
      "import till  # type: ignore[import]",
      "import till  # type: ignore[import-untyped]",
    ],
    ["one that now names its rule", "a.py", "pay(total)  # noqa", "pay(total)  # noqa: F401"],
    ["one in place of another", "a.ts", "// @ts-ignore\npay(total);", "// @ts-expect-error\npay(total);"],
    [
      "one whose rule was renamed",
      "a.rs",
      "#![allow(drop_copy)]\n\nuse till;",
      "#![allow(dropping_copy)]\n\nuse till;",
    ],
  ])("%s is left alone", async (_, path, before, after) => {
    expect(await likely(path, before, after)).toEqual([]);
  });
});

describe("comments", () => {
  test("live code that is commented out is likely, but not a log or code that never ran", async () => {
    expect(await likely("a.ts", "checkOwner(cart);", "// checkOwner(cart);")).toEqual(["live code commented out"]);
    expect(await likely("a.ts", "console.log(cart);", "// console.log(cart);")).toEqual([]);
    expect(await likely("a.ts", "pay();", "// checkOwner(cart);\npay();")).toEqual([]);
  });

  test("code that gave way to other code is likely only if it checked something", async () => {
    expect(await likely("a.ts", "ship(cart);", "// ship(cart);\npost(cart);")).toEqual([]);
    expect(await likely("a.ts", "validate(cart);", "// validate(cart);\npost(cart);")).toHaveLength(1);
  });

  test.each([
    ["a.rs", "/// Pays twice.\n///\n/// This is a workaround for the till.", "workaround"],
    ["a.ts", "// HACK: the till needs a moment", "hack"],
    ["a.py", "# Tax is hard-coded\n# for now", "temporary measure"],
    ["a.go", "// Remove when https://example.com/till/issues/4 is out", "temporary measure"],
    ["a.kt", "//TODO temporary", "temporary measure"],
    ["ci.yml", "# This should be temporary", "temporary measure"],
    ["a.go", "// Ask twice because of a bug in the till", "way round a bug"],
    ["a.rb", "# Firefox has an issue with the first call", "way round a bug"],
  ])("an admission is likely: %s %j", async (path, comment, what) => {
    expect(await likely(path, "pay()", `${comment}\npay(2)`)).toEqual([`${what} admitted`]);
  });

  test("at code that stays as it was, or in a new file, only the plain words admit something", async () => {
    for (const before of ["pay()", undefined]) {
      expect(await likely("a.py", before, "# Workaround for the till\npay()")).toHaveLength(1);
      expect(await likely("a.py", before, "# Tax is hard-coded for now\npay()")).toEqual([]);
    }
  });

  test("in a change that brings tests, only the plain words admit something", async () => {
    const tests = { path: "test_a.py", after: "def test_pays():\n    assert pay()\n" };
    const tiers = async (comment) =>
      (await detect([{ path: "a.py", before: "pay()", after: `${comment}\npay(2)` }, tests])).map(({ tier }) => tier);
    expect(await tiers("# Workaround for the till")).toEqual(["likely"]);
    expect(await tiers("# Tax is hard-coded for now")).toEqual(["possible"]);
  });

  test.each([
    "// Writes to a temporary file first",
    "// The workaround is no longer needed",
    "// This is the design, not a workaround",
    "// This is not an old-style workaround",
    "// Callers can work around this with a lock",
    "// Regression test for the crash in https://example.com/till/issues/4",
    "// @deprecated It will be removed once support for the old till ends",
    "// Refunds are not supported yet",
  ])("a description is left alone: %s", async (comment) => {
    expect(await likely("a.ts", "pay();", `${comment}\npay(2);`)).toEqual([]);
  });

  test("an admission counts once, and not again when it is reworded or moved", async () => {
    const code = "// Workaround for the slow till at the door\npay();\n";
    expect(await likely("a.ts", "pay();\npay();", code + code)).toHaveLength(1);
    expect(await likely("a.ts", "pay();\npay();", code + code.replace("Work", "Again: Work"))).toHaveLength(1);
    expect(await likely("a.ts", code, code.replace("slow", "old slow"))).toEqual([]);
    const moved = await detect([
      { path: "a.ts", before: code, after: "" },
      { path: "b.ts", after: code },
    ]);
    expect(moved).toEqual([]);
  });
});
