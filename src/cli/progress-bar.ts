import { SingleBar } from "cli-progress";
import type { Progress } from "../batch/options.js";
import { countText } from "../report/numbers.js";

export interface ProgressBar {
  update(progress: Progress): void;
  /** Makes room for other output. */
  around(write: () => void): void;
  stop(): void;
}

export function durationText(seconds: number): string {
  if (seconds < 100) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Words for each report of progress. The time left is judged from the pace since the pilots ended. */
function narrator(): (progress: Progress) => string {
  let first: { time: number; fraction: number } | undefined;
  return ({ fraction, replicas, points, waitingFor }) => {
    const time = performance.now();
    if (waitingFor) return `waiting for ${waitingFor.split(" at ")[0]}`;
    if (fraction > 0) first ??= { time, fraction };
    const outOfAll = (count: number): string =>
      points.total > 1 ? `${countText(count)} of ${countText(points.total)} points, ` : "";
    if (!first || fraction === first.fraction)
      return `${outOfAll(points.sized)}${countText(replicas)} replicas, sizing the run`;
    const left = durationText(((time - first.time) * (1 - fraction)) / (fraction - first.fraction) / 1000);
    return `${outOfAll(points.finished)}${countText(replicas)} replicas, ${left} left`;
  };
}

/** Calls `show` at most once in so many milliseconds, since a batch may report thousands of times a second. */
function throttled(milliseconds: number, show: (progress: Progress, status: string) => void): ProgressBar["update"] {
  const narrate = narrator();
  let [last, isSized] = [performance.now(), false];
  return (progress) => {
    if (!isSized && progress.fraction > 0) narrate(progress);
    isSized ||= progress.fraction > 0;
    if (performance.now() - last < milliseconds) return;
    last = performance.now();
    show(progress, narrate(progress));
  };
}

/** A bar on standard error, which must be a terminal. */
export function startProgressBar(): ProgressBar {
  // linewrap: true leaves the terminal's wrapping as it is, so a killed run cannot leave it switched off.
  const options = { format: "[{bar}] {percentage}%  {status}", barsize: 16, clearOnComplete: true, linewrap: true };
  const bar = new SingleBar({ ...options, stream: process.stderr, barCompleteChar: "#", barIncompleteChar: "." });
  bar.start(1, 0, { status: "starting" });
  return {
    update: throttled(50, ({ fraction }, status) => bar.update(fraction, { status })),
    around(write) {
      bar.stop();
      write();
      bar.start(1, 0, { status: "" });
    },
    stop: () => bar.stop(),
  };
}

/** A line every five minutes, for the log of a run that nobody watches. */
export function startProgressLog(): ProgressBar {
  return {
    update: throttled(300_000, ({ fraction }, status) =>
      process.stderr.write(`${Math.floor(100 * fraction)}%: ${status}\n`),
    ),
    around: (write) => write(),
    stop: () => {},
  };
}
