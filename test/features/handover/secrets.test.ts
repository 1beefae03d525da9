import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect } from "vitest";
import { readStatus } from "#core/git/status.ts";
import { findProject } from "#core/project/project.ts";
import { redact } from "#core/text/redact.ts";
import { withoutSecrets } from "#features/handover/commit/added-secrets.ts";
import { secretsIn } from "#features/handover/commit/find-secrets.ts";
import { test } from "../../harness/fixtures.ts";

// Made at run time, so that secret scanners leave this file alone.
const random = (seed, length = 36) =>
  createHash("sha512").update(String(seed)).digest("base64").replace(/\W/g, "").slice(0, length);
const key = random(1);
const hex = createHash("md5").update("1").digest("hex");

test.for([
  `const client = connect("ghp_${key}");`,
  `url = "acme_live_${key}"`,
  `STRIPE_SIGNING_KEY: ${key}`,
  `apiKey: string = '${hex}'`,
  `headers = {"Authorization": "Bearer ${key}"}`,
  `DATABASE = "postgres://app:${random(2, 14)}@db.internal.corp/shop"`,
  `db_password = "${random(3, 11)}!"`,
  `pem = "-----BEGIN ${"PRIVATE"} KEY-----\\n${random(4, 64)}"`,
  `token = glsa_${random(5, 32)}_0a1b2c3d`,
])("a secret is found in a file, and redacted in a text (%#)", (line) => {
  const [secret] = secretsIn(`// Settings\n${line}\n`, "src/config.ts");
  expect(secret.line).toBe(2);
  expect(redact(line)).not.toContain(secret.value);
  expect(secretsIn(`${line} // handover:allow`, "src/config.ts")).toEqual([]);
});

test.for([
  `"integrity": "sha512-${random(6, 80)}=="`,
  `cacheKey = "${hex}"`,
  `uses: actions/checkout@${hex}12345678`,
  `token = "ghp_${"x".repeat(36)}"`,
  `${"AKIA"}IOSFODNN7EXAMPLE`,
  "postgres://postgres:postgres@localhost:5432/shop",
  "token: process.env.GITHUB_TOKEN_FOR_RELEASES_2",
  "const key = computeCacheKeyForRequestV2;",
  'password = "change-me-please-1"',
  `if (pem.startsWith("-----BEGIN ${"PRIVATE"} KEY-----")) return;`,
])("honest work holds no secret (%#)", (line) => {
  expect(secretsIn(line, "src/config.ts")).toEqual([]);
});

test("nearly every random key of an unknown vendor is found", () => {
  const seeds = fc.sample(fc.nat(), 300);
  const missed = seeds.filter((seed) => secretsIn(`API_KEY = "${random(seed, 32)}"`, "a.py").length === 0);
  expect(missed.length).toBeLessThan(6);
});

test("only a secret that the change adds keeps a file out, in UTF-16 too", async ({ repo }) => {
  const line = (seed) => `token = "ghp_${random(seed)}"\n`;
  await repo.commit("old", { "old.py": line(1), "moved.py": line(2) });
  repo.write("old.py", `${line(1)}print()\n`);
  await repo.git("mv", "moved.py", "there.py");
  repo.write("new.ps1", Buffer.from(`\ufeff# Setup\n${line(3)}`, "utf16le"));
  const project = findProject(repo.project);
  const status = await readStatus(project);
  const { leftOut } = await withoutSecrets(project, status, { included: status.dirty, leftOut: [] });
  expect(leftOut).toEqual([{ path: "new.ps1", reason: expect.stringContaining("line 2 adds an access token") }]);
});

test("a key is found by its value where secretlint knows it by the name before it", () => {
  const value = `${random(7, 20)}/${random(8, 19)}`;
  const line = `'aws_secret_access_key'     => '${value}',`;
  for (const path of ["config/aws.php", "tests/aws.php"])
    expect(secretsIn(`<?php\n${line}\n`, path)).toMatchObject([{ value, line: 2 }]);
  expect(redact(line)).not.toContain(value);
  expect(secretsIn(`//registry.npmjs.org/:_authToken=${key}\n`, ".npmrc")).toMatchObject([{ value: key }]);
});

test.for(["YOUR_TOKEN", "TOKEN", "npm_token_goes_here", "<token>", '"$NPM_TOKEN"', "\nsave-exact=true"])(
  "an .npmrc whose token is %j holds no secret",
  (value) => {
    expect(secretsIn(`//registry.npmjs.org/:_authToken=${value}\n`, ".npmrc")).toEqual([]);
  },
);

test("a handover commits an .npmrc with a placeholder, and leaves out a file with a key", async ({ repo }) => {
  repo.configure({ newFiles: "all" });
  repo.write(".npmrc", "//registry.npmjs.org/:_authToken=YOUR_TOKEN\n");
  repo.write("aws.php", `'aws_secret_access_key'     => '${random(9, 40)}',\n`);
  await repo.save({ summary: "one" });
  expect(await repo.git("status", "--short")).toBe("?? aws.php");
});

test.for(["xy_secret_", "XY_SECRET_", "acme-token-", "xy_sk_test_", "xy_live_"])(
  "nearly every key with the prefix %s is redacted, with underscores in it too",
  (prefix) => {
    const body = (seed) => [...random(seed, 30)].map((letter, at) => ((seed + at) % 11 ? letter : "_")).join("");
    const keys = Array.from({ length: 300 }, (_, seed) => prefix + body(seed));
    expect(keys.filter((each) => redact(`use ${each} now`) !== "use [REDACTED] now").length).toBeLessThan(9);
    expect(keys.filter((each) => secretsIn(`connect("${each}")`, "a.js").length === 0).length).toBeLessThan(9);
  },
);

test.for([
  "my_secret_rotation_schedule_for_2024_q1_v2",
  "API_KEY_FOR_THE_S3_BUCKET_IN_EU_WEST_1",
  "test_token_IsRefreshedAfterExpiry_WhenV2IsOn",
  "prod-api-7d9f8c6b5d-x2k9p-eu-west-1a-canary",
  "access-123e4567-e89b-12d3-a456-426614174000",
  "api_V2Beta1Client_createHttp2Request",
])("the name %s is no key", (name) => {
  expect([redact(name), secretsIn(name, "a.js")]).toEqual([name, []]);
});
