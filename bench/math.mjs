// Each deterministic function against Math's own, on the arguments that games have and on the slowest ones.
import * as math from "../dist/math/index.js";
import { createDraws } from "../test/math/inputs.js";

const CALLS = 20_000;
const PASSES = 60;
const TARGET = 3;

const { between, scaled, int } = createDraws();
const within = (size) => () => between(-size, size);
const positive = () => between(0, 1000);
const huge = () => scaled(21, 1023);

/** A function's name, what sets the case apart, and a source for each argument. */
const CASES = [
  ...["sin", "cos", "tan"].flatMap((name) => [
    [name, "", within(10)],
    [name, "small angles", within(0.75)],
    [name, "huge angles", huge],
  ]),
  ["asin", "", within(1)],
  ["acos", "", within(1)],
  ["atan", "", within(4)],
  ["atan2", "", within(100), within(100)],
  ["exp", "", within(20)],
  ["log", "", positive],
  ["log2", "", positive],
  ["pow", "", positive, within(5)],
  ["pow", "whole exponents", within(10), () => int(-8, 8)],
  ["cbrt", "", within(1000)],
  ["hypot", "", within(100), within(100)],
  ["hypot", "three arguments", within(100), within(100), within(100)],
];

/** Compiles a loop of its own for each case, so that the engine sees one callee there, as it does in a game. */
function compileLoop(callee, label, columns) {
  const names = columns.map((_, index) => `column${index}`);
  const source = `// ${label}
    return (results) => {
      for (let i = 0; i < results.length; i++) results[i] = callee(${names.map((name) => `${name}[i]`)});
    };`;
  return new Function("callee", ...names, source)(callee, ...columns);
}

/** The least time of each loop, in ns a call. They take turns, so that other processes slow both or neither. */
function leastTimes(loops) {
  const results = new Float64Array(CALLS);
  const times = loops.map(() => Infinity);
  for (let pass = 0; pass < PASSES; pass++) {
    for (const [index, loop] of loops.entries()) {
      const start = performance.now();
      loop(results);
      times[index] = Math.min(times[index], ((performance.now() - start) * 1e6) / CALLS);
    }
  }
  return times;
}

export default function (report) {
  for (const [name, scenario, ...sources] of CASES) {
    const columns = sources.map((source) => Float64Array.from({ length: CALLS }, source));
    const [ours, native] = leastTimes(
      [math, Math].map((from, index) => compileLoop(from[name], `${name} ${scenario} ${index}`, columns)),
    );
    const figure = { scenario: scenario || undefined, better: "lower" };
    report({ ...figure, name, value: ours, unit: "ns" });
    report({
      ...figure,
      name: `${name} against Math's`,
      value: ours / native,
      unit: "times",
      target: TARGET,
    });
  }
}
