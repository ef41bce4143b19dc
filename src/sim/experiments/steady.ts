import { Engine, Stop } from "../engine/engine.js";
import type { Probe } from "../engine/probe.js";
import { type Experiment, Observer, type Runner, signalsOf } from "./experiment.js";

/** A window lasts this many warm-up times. */
export const WINDOW = 6;

/** Plays one replica and adds it to the observers. Returns false if it was given up. */
type Replica = (probes: readonly Probe[], observers: readonly Observer[]) => boolean;

/** Each replica is one cycle from the model's start until it is back there, with all its past forgotten. */
export function cycleRunner(experiment: Experiment): Runner {
  const { model } = experiment;
  const engine = new Engine(model, signalsOf(experiment), (state) =>
    model.kind === "markov" ? state.startCount === 0 : state.down === 1,
  );
  return steadyRunner(engine, (probes, observers) => {
    if (!engine.advance(Infinity, Stop.atHome)) return false;
    for (let index = 0; index < probes.length; index++)
      observers[index].values.addCycle(probes[index].area, engine.now);
    return true;
  });
}

/** Each replica warms up, and then averages over a long window. */
export function windowRunner(experiment: Experiment & { kind: "windows" }): Runner {
  const { warmUp } = experiment;
  const passing = new Set(experiment.passing);
  const engine = new Engine(experiment.model, signalsOf(experiment), (_, index) => passing.has(index));
  const average = (probes: readonly Probe[], duration: number): number[] | undefined => {
    engine.clearAreas();
    return engine.advance(engine.now + duration, Stop.never) ? probes.map(({ area }) => area / duration) : undefined;
  };
  return steadyRunner(engine, (probes, observers) => {
    if (!engine.isHome() && !engine.advance(Infinity, Stop.atHome)) return false;
    if (warmUp === 0) {
      for (const [index, probe] of probes.entries()) observers[index].values.add(probe.read() - probe.baseline);
      return true;
    }
    // A random delay gives the window a random phase in a periodic model.
    const early = average(probes, warmUp * (0.5 + engine.random.uniform())) && average(probes, warmUp / 2);
    const late = early && average(probes, WINDOW * warmUp);
    if (!late) return false;
    for (const [index, { values, drifts }] of observers.entries()) {
      values.add(late[index]);
      drifts.add(early[index] - late[index]);
    }
    return true;
  });
}

function steadyRunner(engine: Engine, replica: Replica): Runner {
  return ({ stream, replicas, active, stepLimit }) => {
    const probes = active.map((index) => engine.probes[index]);
    const observers = probes.map(() => new Observer());
    engine.integrated = [...new Set(probes)];
    engine.stepLimit = stepLimit;
    engine.seed(stream);
    for (let count = 0; count < replicas; count++) {
      engine.start(Infinity);
      if (!replica(probes, observers)) return { kind: "stuck", quantities: active, reached: engine.now };
      for (let index = 0; index < observers.length; index++) observers[index].charge(engine.events, engine.steps());
    }
    return { kind: "done", observed: observers.map((observer, index) => observer.observed(probes[index].baseline)) };
  };
}
