import { holds } from "./conditions.js";

const [UP, COVERED, MISSED] = [0, 1, 2];

/** Goes through every joint state of a graph's units, which must be independent, exponential and never repaired. */
export function enumerate(graph, time) {
  const units = graph.groups.flatMap((behaviour, group) =>
    Array.from({ length: behaviour.count }, (_, unit) => {
      const { name, count, failure, failedAtStart, coverage, disables } = behaviour;
      const failed = (1 - failedAtStart) * (1 - Math.exp(-failure.rate * time));
      // A missed fault that disables nothing is like any other.
      const missed = disables === "none" ? 0 : failed * (1 - coverage);
      const chances = [1 - failedAtStart - failed, failedAtStart + failed - missed, missed];
      return { group, unit, disables, chances, name: count > 1 ? `${name}.${unit + 1}` : name };
    }),
  );
  let states = [[]];
  for (const { chances } of units) {
    states = states.flatMap((state) =>
      [UP, COVERED, MISSED].filter((each) => chances[each] > 0).map((each) => [...state, each]),
    );
  }
  const down = states.filter((state) => !isUp(graph, units, state));
  const chanceOf = (list) =>
    list.reduce((sum, state) => sum + state.reduce((product, each, at) => product * units[at].chances[each], 1), 0);
  return {
    /** The chance of being down or, with a name, that chance given that this unit is down or is not. */
    risk(name, isDown) {
      const at = units.findIndex((unit) => unit.name === name || unit.name === `${name}.1`);
      const given = (state) => name === undefined || (state[at] !== UP) === isDown;
      return chanceOf(down.filter(given)) / chanceOf(states.filter(given));
    },
    cutSets() {
      const eventsOf = (state) =>
        state.flatMap((each, at) => (each === UP ? [] : `${units[at].name}${each === MISSED ? " (missed)" : ""}`));
      const sets = down.map(eventsOf);
      const isMinimal = (set) =>
        !sets.some((other) => other.length < set.length && other.every((each) => set.includes(each)));
      return sets
        .filter(isMinimal)
        .map((set) => set.sort().join())
        .sort();
    },
  };
}

function isUp(graph, units, state) {
  const works = (group, unit) => state[units.findIndex((each) => each.group === group && each.unit === unit)] === UP;
  return holds(graph, works, (target) => units.some(({ disables }, at) => state[at] === MISSED && disables === target));
}
