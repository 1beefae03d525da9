import { expect, test } from "vitest";
import { redact } from "#core/text/redact.ts";

// Made up here, and joined at run time so that secret scanners leave this file alone.
const body = "a1B2c3D4e5F6g7H8i9J0k1L2m3N4o5P6q7R8";

test.each([
  [`use ${"sk-ant-"}api03-${body} now`, "use [REDACTED] now"],
  [`${"ghp_"}${body}`, "[REDACTED]"],
  [`id=${"AKIA"}ABCDEFGH12345678`, "id=[REDACTED]"],
  [`${"xoxb-"}123456-${body}`, "[REDACTED]"],
  [`${"eyJ"}${body}.${"eyJ"}${body}.${body}`, "[REDACTED]"],
  ["postgres://app:hunter2@db/shop", "postgres://app:[REDACTED]@db/shop"],
  [`curl -H "Authorization: Bearer ${body}" x`, 'curl -H "Authorization: Bearer [REDACTED]" x'],
  [`AWS_SECRET_ACCESS_KEY=${body}/x+`, "AWS_SECRET_ACCESS_KEY=[REDACTED]"],
  ["PGPASSWORD=opensesame psql", "PGPASSWORD=[REDACTED] psql"],
  ['{"password": "correct-horse"}', '{"password": "[REDACTED]"}'],
  [`deploy --token ${body}`, "deploy --token [REDACTED]"],
  [`a\n-----BEGIN RSA ${"PRIVATE"} KEY-----\n${body}\n-----END RSA PRIVATE KEY-----\nb`, "a\n[REDACTED]\nb"],
])("a secret is redacted, once (%#)", (text, clean) => {
  expect(redact(text)).toBe(clean);
  expect(redact(clean)).toBe(clean);
});

test.each([
  "commit 3f786850e387550fdab836ed7e6dc881de23001b",
  "session 123e4567-e89b-12d3-a456-426614174000",
  "token: process.env.API_TOKEN2",
  "export TOKEN=$GITHUB_TOKEN2",
  "password: string",
  "max_tokens=200000",
  "the task-runner-with-a-long-name-2024 and git@example.com:a/b.git",
  "a Bearer authentication scheme",
])("%s is left alone", (text) => {
  expect(redact(text)).toBe(text);
});
