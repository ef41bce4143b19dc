export const float = (value) => `<float value="${value}"/>`;
export const TIME = "<system-mission-time/>";
export const events = (...names) => names.map((name) => `<event name="${name}"/>`).join("");
export const gate = (name, formula) => `<define-gate name="${name}">${formula}</define-gate>`;
export const basic = (name, body) =>
  `<define-basic-event name="${name}">${typeof body === "number" ? float(body) : body}</define-basic-event>`;
export const law = (tag, ...values) => `<${tag}>${values.map(float).join("")}${TIME}</${tag}>`;

/** A model with one definition on each line, from line 3 on. */
export function model(...definitions) {
  return `<opsa-mef>\n<define-fault-tree name="tree">\n${definitions.join("\n")}\n</define-fault-tree>\n</opsa-mef>\n`;
}
