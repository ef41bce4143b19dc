import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";

/**
 * Any change to the source gives the engine a new name, and users' unfinished batches then start afresh. If a change
 * leaves the outcome of every chunk as it was, put the new hash here with the released name. A build writes that hash to
 * dist/engine-version.txt.
 */
const SAME_OUTCOMES = { hash: "1abb59d370b67d20", name: "88fb7b771af181f2" };

/** A hash of all the code that a chunk's outcome depends on. */
function sourceHash() {
  const hash = createHash("sha256");
  const files = ["src/models", "src/sim", "src/stats"].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name.replaceAll("\\", "/")}`),
  );
  for (const file of files.filter((name) => name.endsWith(".ts")).sort()) {
    hash.update(readFileSync(file, "utf8").replaceAll("\r", ""));
  }
  return hash.digest("hex").slice(0, 16);
}

export function engineVersion() {
  const hash = sourceHash();
  return hash === SAME_OUTCOMES.hash ? SAME_OUTCOMES.name : hash;
}
