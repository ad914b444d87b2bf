// A figure is { name, scenario?, backend?, value, unit, better: "lower" | "higher", target? }.

export function labelOf({ name, scenario, backend }) {
  return [name, scenario, backend].filter(Boolean).join(", ");
}

const isWorse = (figure, than) => (figure.better === "higher" ? figure.value < than : figure.value > than);
const format = (value) =>
  Math.abs(value) >= 100 ? Math.round(value).toLocaleString("en") : +value.toPrecision(3);

export function describeFigure(figure) {
  const { value, unit, target } = figure;
  const verdict =
    target === undefined ? "" : ` (target ${format(target)}${isWorse(figure, target) ? ": MISSED" : ""})`;
  return `${labelOf(figure).padEnd(72)} ${format(value)} ${unit}${verdict}`;
}

/**
 * The figures that are over `tolerance` percent worse than before. One that hovers round 0, such as a growth
 * of memory, says `compare: "target"` and counts only when it also misses its target.
 */
export function findSlowdowns(earlier, figures, tolerance) {
  const byLabel = new Map(earlier.map((figure) => [labelOf(figure), figure]));
  const pairs = figures
    .map((now) => ({ now, before: byLabel.get(labelOf(now)) }))
    .filter(({ before }) => before);
  const slowdowns = pairs.filter(({ now, before }) => {
    const slack = (Math.abs(before.value) * tolerance) / 100;
    const worse = isWorse(now, before.value + (now.better === "higher" ? -slack : slack));
    return worse && (now.compare !== "target" || isWorse(now, now.target));
  });
  return { compared: pairs.length, slowdowns };
}
