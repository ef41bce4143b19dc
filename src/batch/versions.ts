import { readFileSync } from "node:fs";

/** The build names the engine after its source. Outcomes of different engines are never mixed. */
export function engineVersion(): string {
  return readFileSync(new URL("../../dist/engine-version.txt", import.meta.url), "utf8").trim();
}

export function releaseVersion(): string {
  return JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version;
}
