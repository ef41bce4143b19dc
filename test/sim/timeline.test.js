// Models without randomness, whose whole history can be worked out on paper.
import { test } from "vitest";
import { expectCertain } from "../support/simulate.js";

test("a time sees the events that happen at it", () =>
  expectCertain(
    "{ components: { a: { failure: { fixed: 10 }, repair: { fixed: 5 } } }, up: a }",
    `[{ measure: availability, at: [9.9, 10, 15, 25] }, { measure: reliability, at: [9.9, 10] },
      { measure: unavailability, over: 30 }, { measure: failures, at: [24, 25] }, { measure: mttf }]`,
    [1, 0, 1, 0, 1, 0, 1 / 3, 1, 2, 10],
  ));

test("a state that lasts no time is no failure", () =>
  expectCertain(
    `{ components: { a: { failure: { fixed: 10 }, repair: { fixed: 5 } }, b: { failure: { fixed: 15 } } },
       up: { any: [a, b] } }`,
    "[{ measure: mttf }, { measure: failures, at: 24 }]",
    [25, 0],
  ));

test("times that differ by rounding alone are one instant", () =>
  expectCertain(
    `{ components: { a: { failure: { fixed: 0.1 }, repair: { fixed: 0.2 } }, b: { failure: { fixed: 0.3 } } },
       up: { any: [a, b] } }`,
    "[{ measure: mttf }, { measure: downCount, of: a, at: [0.3, 300] }]",
    [0.4, 0, 0],
  ));

test("a repair ends before a shock of the same instant strikes", () =>
  expectCertain(
    `{ components: { a: { repair: { fixed: 10 } } }, commonCauses: [{ occurrence: { every: 10 }, fails: [a] }], up: a }`,
    "[{ measure: availability, at: [9, 20, 25] }, { measure: failures, at: 100 }]",
    [1, 0, 0, 1],
  ));

test("a crew serves first come, first served, across groups", () =>
  expectCertain(
    `{ components: { a: { failure: { fixed: 103 }, repair: { fixed: 1 }, crew: k },
                     b: { failure: { fixed: 101 }, repair: { fixed: 10 }, crew: k },
                     c: { failure: { fixed: 102 }, repair: { fixed: 5 }, crew: k } },
       crews: { k: 1 }, up: { all: [a, b, c] } }`,
    "[{ measure: downCount, of: c, at: [115, 116] }, { measure: downCount, of: a, at: [116, 117] }]",
    [1, 0, 1, 0],
  ));

test("a shock queues its units in the order of its list", () =>
  expectCertain(
    `{ components: { a: { count: 2, repair: { fixed: 3 }, crew: k } }, crews: { k: 1 },
       commonCauses: [{ occurrence: { fixed: 100 }, fails: [a.2, a.1] }], up: a.1 }`,
    "[{ measure: availability, at: [103, 106] }]",
    [0, 1],
  ));

test("a warm spare keeps the age that it gathered", () =>
  expectCertain(
    `{ components: { p: { count: 3, failure: { fixed: 100 }, standby: { active: 1, dormancy: 0.25 } } }, up: { any: [p] } }`,
    "[{ measure: mttf }, { measure: downCount, of: p, at: [174, 175] }]",
    [100 + 75 + (75 - 75 / 4), 1, 2],
  ));

test("the spare that has waited longest takes over", () =>
  expectCertain(
    `{ components: { p: { count: 3, failure: { fixed: 10 }, repair: { fixed: 1 }, standby: { active: 1 } } }, up: p.3 }`,
    "[{ measure: mttf }]",
    [30],
  ));

test("a unit ages through a transient, and can fail during one", () =>
  expectCertain(
    `{ components: { a: { failure: { fixed: 12 }, repair: { fixed: 8 },
                          transient: { occurrence: { fixed: 10 }, recovery: { fixed: 5 } } } }, up: a }`,
    "[{ measure: availability, at: [9, 11, 19, 20, 29, 30] }]",
    [1, 0, 0, 1, 1, 0],
  ));

test("a missed fault disables its block until detection, and is repaired only then", () =>
  expectCertain(
    `{ components: { a: { failure: { fixed: 10 }, repair: { fixed: 3 }, coverage: 0,
                          uncovered: { disables: pair, detection: { every: 8 } } }, b: {}, c: {} },
       blocks: { pair: { any: [a, b] } }, up: { any: [pair, c] } }`,
    `[{ measure: probability, of: pair, at: [9, 15, 16] }, { measure: downCount, of: a, at: [18, 19] },
      { measure: reliability, at: 100 }]`,
    [1, 0, 1, 1, 0, 1],
  ));

test("a missed transient disables the system until recovery", () =>
  expectCertain(
    `{ components: { a: { transient: { occurrence: { fixed: 10 }, recovery: { fixed: 2 }, coverage: 0 } }, b: {} },
       up: { any: [a, b] } }`,
    "[{ measure: unavailability, over: 24 }]",
    [1 / 6],
  ));
