import seedrandom from "seedrandom";

const WORDS = 1020;
const TWO_TO_26 = 2 ** 26;
const TWO_TO_MINUS_53 = 2 ** -53;

// Marsaglia and Tsang's ziggurat: 256 layers of equal area cover exp(-x). Layer i spans [0, EDGE[i]).
const TAIL_START = 7.69711747013105;
const EDGE = new Float64Array(257);
EDGE[0] = TAIL_START + 1;
EDGE[1] = TAIL_START;
for (let layer = 1; layer < 255; layer++) {
  EDGE[layer + 1] = -Math.log(Math.exp(-EDGE[layer]) + (EDGE[0] * Math.exp(-TAIL_START)) / EDGE[layer]);
}
const HEIGHT = EDGE.map((edge) => Math.exp(-edge));

/** xoshiro128++, generated a block at a time so that its state stays in registers. */
export class Random {
  private readonly state = new Int32Array(4);
  /** A loop that cannot afford calls may read these directly: the words from `next` on are unused. */
  readonly words = new Int32Array(WORDS);
  next = WORDS;
  private spareNormal = Number.NaN;

  constructor(stream: string) {
    this.seed(stream);
  }

  seed(stream: string): void {
    const source = seedrandom(stream);
    for (let word = 0; word < 4; word++) this.state[word] = source.int32();
    this.next = WORDS;
    this.spareNormal = Number.NaN;
  }

  /** 32 random bits. */
  word(): number {
    if (this.next === WORDS) this.refill();
    return this.words[this.next++];
  }

  /** Goes on from this state. It is cheap enough to do for each replica, since the first block is short. */
  restart(state: Int32Array): void {
    for (let word = 0; word < 4; word++) this.state[word] = state[word];
    this.spareNormal = Number.NaN;
    this.refill(WORDS - 64);
  }

  /** Uniform on [0, 1), with 53 bits. */
  uniform(): number {
    const at = this.take();
    return toUniform(this.words[at], this.words[at + 1]);
  }

  /** Exponential with mean 1. */
  exponential(): number {
    const at = this.take();
    const x = inZiggurat(this.words[at], this.words[at + 1]);
    // The plus tells the compiler that both branches are plain numbers, or it would box the usual one.
    return x >= 0 ? x : +this.exponentialAtEdge(at);
  }

  /** Standard normal, by the polar method, which yields two at a time. */
  normal(): number {
    const spare = this.spareNormal;
    this.spareNormal = Number.NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.spareNormal = y * factor;
      return x * factor;
    }
  }

  /** Finishes the draw from the two words at `at`, for which `inZiggurat` has failed. */
  private exponentialAtEdge(at: number): number {
    const layer = layerOf(this.words[at], this.words[at + 1]);
    const x = toUniform(this.words[at], this.words[at + 1]) * EDGE[layer];
    if (layer === 0) return TAIL_START + this.exponential();
    const height = HEIGHT[layer] + this.uniform() * (HEIGHT[layer + 1] - HEIGHT[layer]);
    return height < Math.exp(-x) ? x : this.exponential();
  }

  /** The index of two unused words. */
  private take(): number {
    if (this.next > WORDS - 2) this.refill();
    const at = this.next;
    this.next = at + 2;
    return at;
  }

  private refill(first = 0): void {
    const { state, words } = this;
    let a = state[0];
    let b = state[1];
    let c = state[2];
    let d = state[3];
    for (let at = first; at < WORDS; at++) {
      const sum = (a + d) | 0;
      words[at] = (((sum << 7) | (sum >>> 25)) + a) | 0;
      const shifted = b << 9;
      c ^= a;
      d ^= b;
      b ^= c;
      a ^= d;
      c ^= shifted;
      d = (d << 11) | (d >>> 21);
    }
    state[0] = a;
    state[1] = b;
    state[2] = c;
    state[3] = d;
    this.next = first;
  }
}

function toUniform(high: number, low: number): number {
  return ((high >>> 5) * TWO_TO_26 + (low >>> 6)) * TWO_TO_MINUS_53;
}

/** The layer comes from bits that the uniform leaves unused. */
function layerOf(high: number, low: number): number {
  return ((high & 31) << 3) | (low & 7);
}

/** An exponential draw from two words, or −1 in the 2% of cases that need more work. */
export function inZiggurat(high: number, low: number): number {
  const layer = layerOf(high, low);
  const x = toUniform(high, low) * EDGE[layer];
  return x < EDGE[layer + 1] ? x : -1;
}
