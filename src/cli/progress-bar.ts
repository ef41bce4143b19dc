import { SingleBar } from "cli-progress";
import type { Progress } from "../batch/options.js";
import { countText } from "../report/numbers.js";

export interface ProgressBar {
  update(progress: Progress): void;
  stop(): void;
}

export function durationText(seconds: number): string {
  if (seconds < 100) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A bar on standard error, which must be a terminal. */
export function startProgressBar(): ProgressBar {
  // linewrap: true leaves the terminal's wrapping as it is, so a killed run cannot leave it switched off.
  const options = { format: "[{bar}] {percentage}%  {status}", barsize: 24, clearOnComplete: true, linewrap: true };
  const bar = new SingleBar({ ...options, stream: process.stderr, barCompleteChar: "#", barIncompleteChar: "." });
  bar.start(1, 0, { status: "starting" });
  let first: { time: number; fraction: number } | undefined;
  return {
    update({ fraction, replicas }) {
      const time = performance.now();
      if (fraction > 0) first ??= { time, fraction };
      let left = "sizing the run";
      if (first && fraction > first.fraction) {
        left = `${durationText(((time - first.time) * (1 - fraction)) / (fraction - first.fraction) / 1000)} left`;
      }
      bar.update(fraction, { status: `${countText(replicas)} replicas, ${left}` });
    },
    stop: () => bar.stop(),
  };
}
