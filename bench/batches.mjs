import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { median } from "simple-statistics";
import { execute, faultline, here } from "./measure.mjs";

const SWEEP = here("workloads/sweep.yaml");
const LONG = ["run", here("workloads/repairable.yaml"), "--method", "plain", "--no-check", "--replicas", 1e7];
const PORT = `${20_000 + (process.pid % 10_000)}`;
const URL = `redis://127.0.0.1:${PORT}`;

function timed(...args) {
  const started = performance.now();
  return { ...faultline(...args), seconds: (performance.now() - started) / 1000 };
}

/** Runs with a new run folder, and also counts the chunks. */
function journaled(...args) {
  const folder = mkdtempSync(join(tmpdir(), "faultline-"));
  const run = timed(...args, "--out", folder);
  const chunks = readFileSync(join(folder, "journal.log"), "latin1").split("\n").length - 1;
  rmSync(folder, { recursive: true });
  return { ...run, chunks };
}

/** The median ratio of wall times over interleaved rounds. */
function against(contender, what, atMost) {
  const rounds = Array.from({ length: 5 }, () => [contender().seconds, timed(...LONG, "--workers", 2).seconds]);
  const [own, local] = [0, 1].map((side) => median(rounds.map((round) => round[side])).toFixed(1));
  return { what, ratio: median(rounds.map(([a, b]) => a / b)), atMost, detail: `${own} s against ${local} s` };
}

export function* sweeps() {
  const [few, many] = [1000, 10_000].map((points) => timed("run", SWEEP, "--set", `points=${points}`, "--workers", 2));
  const detail = `${many.seconds.toFixed(1)} s against ${few.seconds.toFixed(1)} s`;
  yield { what: "10,000 sweep points against 1,000, wall time", ratio: many.seconds / few.seconds, atMost: 11, detail };
  yield {
    what: "their peak memory against 400 MB",
    ratio: many.peakMegabytes / 400,
    atMost: 1,
    detail: `${many.peakMegabytes.toFixed(0)} MB`,
  };
}

export function* journal() {
  yield against(() => journaled(...LONG, "--workers", 2), "a run with a journal against one without", 1.05);
}

export function* cluster() {
  const ask = (...words) => spawnSync("redis-cli", ["-p", PORT, ...words], { encoding: "utf8" }).stdout;
  const waitFor = (holds) => {
    for (let tries = 0; !holds(); tries++) {
      if (tries === 100) throw new Error("Redis or its workers did not start");
      execute("sleep", ["0.1"]);
    }
  };
  const redisSeconds = () =>
    [...ask("info", "cpu").matchAll(/used_cpu_(?:sys|user):(\S+)/g)].reduce((sum, [, each]) => sum + Number(each), 0);
  const children = [spawn("redis-server", ["--bind", "127.0.0.1", "--port", PORT, "--save", ""], { stdio: "ignore" })];
  try {
    waitFor(() => ask("ping")?.includes("PONG"));
    const worker = [here("../dist/cli/main.js"), "worker", "--redis", URL, "--workers", "1"];
    children.push(...[1, 2].map(() => spawn(process.execPath, worker, { stdio: "ignore" })));
    waitFor(() => Number(ask("scard", "faultline:roll")) === 2);
    yield against(() => timed(...LONG, "--redis", URL), "two one-thread workers against the local pool", 1.15);

    const before = redisSeconds();
    const small = journaled("run", SWEEP, "--no-check", "--redis", URL);
    const [coordinator, redis] = [small.cpuSeconds, redisSeconds() - before].map((seconds) => seconds / small.chunks);
    const long = journaled(...LONG, "--workers", 1);
    const chunk = long.seconds / long.chunks;
    const micro = (seconds) => `${(1e6 * seconds).toFixed(0)} µs`;
    yield {
      what: "a full chunk's time against a job's overhead: the threads that one coordinator can feed",
      ratio: chunk / Math.max(coordinator, redis),
      detail: `${(1000 * chunk).toFixed(0)} ms against ${micro(coordinator)} in the coordinator and ${micro(redis)} in Redis`,
    };
  } finally {
    for (const child of children) child.kill("SIGKILL");
  }
}
