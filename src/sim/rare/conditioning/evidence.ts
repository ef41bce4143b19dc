import type { Part } from "./circuit.js";
import { joiningParts } from "./paths.js";

/** What is known of the causes so far, and what follows if none of the undecided ones happens. */
export class Evidence {
  readonly causes: readonly number[];
  /** Whether each part is up, taking every undecided cause not to happen. */
  readonly up: Uint8Array;
  /**
   * For a cause: its chance while it is undecided, and 0 once it is decided. For a gate that is up: roughly the
   * chance that it goes down, as if its inputs shared no cause.
   */
  readonly risk: Float64Array;
  /** Roughly the chance that each part is down if the top is. */
  readonly blame: Float64Array;
  /** The work of one `update`, in steps. */
  readonly cost: number;
  private readonly parts: readonly Part[];
  private readonly gates: readonly number[];
  private readonly paths: (readonly number[])[] = [];
  private readonly needed: Uint8Array;
  private readonly sums: Float64Array;

  constructor(parts: readonly Part[]) {
    this.parts = parts;
    this.causes = [...parts.keys()].filter((part) => parts[part].kind === "cause");
    this.gates = [...parts.keys()].filter((part) => parts[part].kind !== "cause");
    this.up = new Uint8Array(parts.length);
    this.risk = new Float64Array(parts.length);
    this.blame = new Float64Array(parts.length);
    this.needed = new Uint8Array(parts.length);
    this.sums = new Float64Array(parts.reduce((most, { inputs }) => Math.max(most, inputs.length + 2), 0));
    this.cost =
      10 +
      parts.reduce(
        (sum, { inputs, need, network }) =>
          sum +
          1 +
          inputs.length * (1 + Math.min(need, inputs.length - need) / 4) +
          4 * (network?.elements.length ?? 0),
        0,
      ) /
        2;
  }

  /** Forgets all decisions. */
  reset(chances: Float64Array): void {
    for (const cause of this.causes) {
      this.up[cause] = Number(chances[cause] < 1);
      this.risk[cause] = chances[cause] < 1 ? chances[cause] : 0;
    }
  }

  decide(cause: number, happens: boolean): void {
    this.up[cause] = Number(!happens);
    this.risk[cause] = 0;
  }

  /** Brings the gates up to date, and tells whether the top is up. */
  update(): boolean {
    const { parts, up, risk } = this;
    for (const gate of this.gates) {
      const { kind, inputs, network } = parts[gate];
      if (kind === "atLeast") {
        this.updateCount(gate);
      } else if (network) {
        const path = joiningParts(network, up, risk);
        this.paths[gate] = path ?? inputs;
        up[gate] = Number(path !== undefined);
        risk[gate] = Math.min(1, path?.reduce((sum, part) => sum + risk[part], 0) ?? 0);
      } else {
        up[gate] = 1 - up[inputs[0]];
        risk[gate] = 1e-3;
      }
    }
    return up[parts.length - 1] === 1;
  }

  /** Undecided causes of which one must happen for the top to change. It also brings `blame` up to date. */
  suspects(): number[] {
    const { parts, up, risk, blame, needed } = this;
    const top = parts.length - 1;
    needed.fill(0)[top] = 1;
    blame.fill(0)[top] = 1;
    for (let at = this.gates.length - 1; at >= 0; at--) {
      const gate = this.gates[at];
      if (needed[gate] === 0 && blame[gate] === 0) continue;
      const { kind, inputs, need } = parts[gate];
      const holding = kind === "connected" ? this.paths[gate] : inputs;
      if (needed[gate] === 1)
        for (const input of kind === "atLeast" ? this.steadiest(gate) : holding) needed[input] = 1;
      if (up[gate] === 0) continue;
      let open = 0;
      let total = 0;
      let working = 0;
      for (const input of holding) {
        working += up[input];
        if (up[input] === 0 || risk[input] === 0) continue;
        open++;
        total += risk[input];
      }
      const faults = kind === "atLeast" ? working - need + 1 : 1;
      for (const input of holding) {
        if (up[input] === 0 || risk[input] === 0) continue;
        blame[input] = Math.min(
          1,
          blame[input] + blame[gate] * (faults >= open ? 1 : Math.min(1, (faults * risk[input]) / total)),
        );
      }
    }
    return this.causes.filter((cause) => needed[cause] === 1 && risk[cause] > 0);
  }

  /** The fewest inputs that keep a k-of-n gate as it is, the safest ones if there is a choice. */
  private steadiest(gate: number): readonly number[] {
    const { up, risk } = this;
    const { inputs, need } = this.parts[gate];
    if (up[gate] === 1 && need === inputs.length) return inputs;
    const alike = inputs.filter((input) => up[input] === up[gate]);
    return alike.sort((a, b) => risk[a] - risk[b]).slice(0, up[gate] === 1 ? need : inputs.length - need + 1);
  }

  /** The risk is the sum of the products over the sets of just enough inputs. */
  private updateCount(gate: number): void {
    const { up, risk, sums } = this;
    const { inputs, need } = this.parts[gate];
    let working = 0;
    for (let at = 0; at < inputs.length; at++) working += up[inputs[at]];
    const faults = working - need + 1;
    up[gate] = Number(faults > 0);
    risk[gate] = 0;
    if (faults <= 0) return;
    sums[0] = 1;
    for (let size = 1; size <= faults; size++) sums[size] = 0;
    for (let at = 0, seen = 0; at < inputs.length; at++) {
      if (up[inputs[at]] === 0) continue;
      const least = Math.max(1, faults - (working - ++seen));
      for (let size = Math.min(seen, faults); size >= least; size--) sums[size] += sums[size - 1] * risk[inputs[at]];
    }
    risk[gate] = Math.min(1, sums[faults]);
  }
}
