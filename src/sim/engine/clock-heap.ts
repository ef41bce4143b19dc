/** The event queue: a binary heap of clocks by time, then rank, then number. Any clock can be cancelled. */
export class ClockHeap {
  size = 0;
  private readonly times: Float64Array;
  private readonly clocks: Int32Array;
  private readonly ranks: Uint8Array;
  /** For each clock, its place in the heap, or −1. */
  private readonly places: Int32Array;

  constructor(capacity: number) {
    this.times = new Float64Array(capacity + 1);
    this.clocks = new Int32Array(capacity + 1);
    this.ranks = new Uint8Array(capacity);
    this.places = new Int32Array(capacity).fill(-1);
  }

  firstTime(): number {
    return this.size === 0 ? Infinity : this.times[0];
  }

  firstClock(): number {
    return this.clocks[0];
  }

  add(clock: number, time: number, rank: number): void {
    this.ranks[clock] = rank;
    this.siftUp(this.size++, clock, time);
  }

  /** Does nothing if the clock is not queued. */
  remove(clock: number): void {
    let hole = this.places[clock];
    if (hole < 0) return;
    this.places[clock] = -1;
    const last = --this.size;
    if (hole === last) return;
    const { times, clocks } = this;
    // Sinking the hole to the bottom and lifting the last entry into it halves the comparisons.
    for (let child = 2 * hole + 1; child < last; child = 2 * hole + 1) {
      if (child + 1 < last) child += +this.precedes(clocks[child + 1], times[child + 1], child);
      this.put(hole, clocks[child], times[child]);
      hole = child;
    }
    this.siftUp(hole, clocks[last], times[last]);
  }

  /** Moves every clock due in (time, limit] back to `time`, if `accepts` it. */
  gather(time: number, limit: number, accepts: (clock: number) => boolean, place = 0): void {
    if (place >= this.size || this.times[place] > limit) return;
    if (this.times[place] > time && accepts(this.clocks[place])) this.siftUp(place, this.clocks[place], time);
    this.gather(time, limit, accepts, 2 * place + 1);
    this.gather(time, limit, accepts, 2 * place + 2);
  }

  clear(): void {
    while (this.size > 0) this.places[this.clocks[--this.size]] = -1;
  }

  private precedes(clock: number, time: number, place: number): boolean {
    const otherTime = this.times[place];
    if (time !== otherTime) return time < otherTime;
    const other = this.clocks[place];
    return (this.ranks[clock] - this.ranks[other] || clock - other) < 0;
  }

  private siftUp(from: number, clock: number, time: number): void {
    let hole = from;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (!this.precedes(clock, time, parent)) break;
      this.put(hole, this.clocks[parent], this.times[parent]);
      hole = parent;
    }
    this.put(hole, clock, time);
  }

  private put(place: number, clock: number, time: number): void {
    this.times[place] = time;
    this.clocks[place] = clock;
    this.places[clock] = place;
  }
}
