import type { AwayTest } from "../engine/engine.js";
import { type Player, type Probe, Stop } from "../engine/player.js";
import { type Experiment, Observer, type Runner } from "./experiment.js";

/** A window lasts this many warm-up times. */
export const WINDOW = 6;

/** Plays one replica and adds it to the observers. Returns false if it was given up. */
type Replica = (probes: readonly Probe[], observers: readonly Observer[]) => boolean;

/** Home is the start for cycles, and any state that is not passing for windows. */
export function awayTest(experiment: Experiment): AwayTest {
  if (experiment.kind === "windows") {
    const passing = new Set(experiment.passing);
    return (_, index) => passing.has(index);
  }
  return (state) => (experiment.model.kind === "markov" ? state.startCount === 0 : state.down === 1);
}

/** Each replica is one cycle from the model's start until it is back there, with all its past forgotten. */
export function cycleRunner(player: Player): Runner {
  return steadyRunner(player, (probes, observers) => {
    if (!player.advance(Infinity, Stop.atHome)) return false;
    for (let index = 0; index < probes.length; index++)
      observers[index].values.addCycle(probes[index].area, player.clock.now);
    return true;
  });
}

/** Each replica warms up, and then averages over a long window. */
export function windowRunner(player: Player, warmUp: number): Runner {
  const average = (probes: readonly Probe[], duration: number): number[] | undefined => {
    player.clearAreas();
    return player.advance(player.clock.now + duration, Stop.never)
      ? probes.map(({ area }) => area / duration)
      : undefined;
  };
  return steadyRunner(player, (probes, observers) => {
    if (!player.isHome() && !player.advance(Infinity, Stop.atHome)) return false;
    if (warmUp === 0) {
      for (const [index, probe] of probes.entries()) observers[index].values.add(probe.read() - probe.baseline);
      return true;
    }
    // A random delay gives the window a random phase in a periodic model.
    const early = average(probes, warmUp * (0.5 + player.random.uniform())) && average(probes, warmUp / 2);
    const late = early && average(probes, WINDOW * warmUp);
    if (!late) return false;
    for (const [index, { values, drifts }] of observers.entries()) {
      values.add(late[index]);
      drifts.add(early[index] - late[index]);
    }
    return true;
  });
}

function steadyRunner(player: Player, replica: Replica): Runner {
  return ({ stream, replicas, active, stepLimit }) => {
    const probes = active.map((index) => player.probes[index]);
    const observers = probes.map(() => new Observer());
    player.integrated = [...new Set(probes)];
    player.stepLimit = stepLimit;
    player.seed(stream);
    for (let count = 0; count < replicas; count++) {
      player.start(Infinity);
      // A replica can also pass the limit within its last instant, which is then unfinished.
      if (!replica(probes, observers) || player.steps() > stepLimit)
        return { kind: "stuck", quantities: active, reached: player.clock.now };
      for (let index = 0; index < observers.length; index++) observers[index].charge(player.events, player.steps());
    }
    return { kind: "done", observed: observers.map((observer, index) => observer.observed(probes[index].baseline)) };
  };
}
