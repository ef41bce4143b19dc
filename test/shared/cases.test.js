import { expect, test } from "vitest";
import { node } from "../support/cli.js";

test.each([
  ["run", "core/", 14],
  ["run", "architectures/", 32],
  ["run", "rare/", 9],
  ["solve", "", 55],
])("%s %s meets the reference answers", (command, prefix, count) => {
  const { status, stdout } = node("../shared/tools/check-cases.mjs", command, prefix);
  console.log(stdout);
  expect(stdout).toContain(`\n${count} passed, 0 failed`);
  expect(status).toBe(0);
});
