/** Evaluates a model's conditions from scratch. `works(group, unit)` and `disabled(target)` give the state. */
export function holds(graph, works, disabled = () => false) {
  const reaches = (from, to) => {
    const { nodes, links, directed } = graph.network;
    const alive = ({ up }) => !up || value(up);
    const reached = new Set(alive(nodes[from]) ? [from] : []);
    for (const node of reached) {
      for (const link of links.filter(alive)) {
        if (link.from === node && alive(nodes[link.to])) reached.add(link.to);
        if (!directed && link.to === node && alive(nodes[link.from])) reached.add(link.from);
      }
    }
    return reached.has(to);
  };
  const inputs = (input) =>
    input.kind === "group"
      ? Array.from({ length: graph.groups[input.group].count }, (_, unit) => works(input.group, unit))
      : value(input);
  const value = (condition) => {
    if (condition.kind === "unit") return works(condition.group, condition.unit);
    if (condition.kind === "block") return !disabled(condition.block) && value(graph.blocks[condition.block].up);
    if (condition.kind === "not") return !value(condition.of);
    if (condition.kind === "atLeast") return condition.of.flatMap(inputs).filter(Boolean).length >= condition.need;
    return condition.from.every((from) => condition.to.every((to) => reaches(from, to)));
  };
  return !disabled("system") && value(graph.up);
}
