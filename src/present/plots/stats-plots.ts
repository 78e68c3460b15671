import { summarise } from "../../analysis/stats/hypothesis-tests";
import type { FeaturePoints } from "../../analysis/stats/result";
import { PLATEAU } from "../../analysis/stats/sweep";
import { maximum } from "../../core/maths/descriptive";
import { featureInfo, plainName } from "../../features/catalogue";
import { ALERT, Chart, colour, extent, INK, namedAxis, type Point } from "./chart";
import { type Drawn, drawn, type PlotOptions } from "./plot";
import type { StudyPayload } from "./study-payload";

/** From -1 to 1, evenly but without order, so that points of one value do not hide each other. */
const scatterOf = (index: number): number => 2 * ((index * 0.618034) % 1) - 1;

/** A feature along a number, such as age. */
function trend({ feature, groups }: FeaturePoints, { columns, simulated }: StudyPayload): Drawn {
  const points = groups.flatMap(({ group, values }) => values.map((value): Point => [Number(group), value]));
  const chart = new Chart({
    title: plainName(feature),
    simulated,
    x: { label: columns?.[0] ?? "", range: extent(points.map(([x]) => x)) },
    y: { label: featureInfo(feature)?.unit ?? "value", range: extent(points.map(([, y]) => y)) },
    legend: [["a subject", colour(0)]],
  });
  return drawn(chart.dots(points, colour(0)));
}

/** Every subject as a point, beside the group's mean and SD. By default, of the feature that differs most. */
export function groupMeans(
  payload: StudyPayload,
  { feature = payload.points?.[0]?.feature }: PlotOptions,
): Drawn {
  const { points = [], summaries = [], simulated, columns, analysis } = payload;
  const found = points.find((one) => one.feature === feature);
  if (found && analysis === "regression") return trend(found, payload);
  const groups = (
    found?.groups.map(({ group, values }) => ({ group, values, ...summarise(values) })) ??
    summaries.filter((summary) => summary.feature === feature).map((summary) => ({ ...summary, values: [] }))
  ).filter(({ n }) => n > 0);
  if (groups.length === 0)
    return {
      lacks: points.length ? `No group means for "${feature}"` : "Needs a stats node that compares groups",
    };
  const ends = groups.map(({ mean, sd }) => [mean! - (sd || 0), mean! + (sd || 0)]);
  const chart = new Chart({
    title: plainName(feature!),
    simulated,
    x: namedAxis(
      columns?.[0] ?? "label",
      groups.map(({ group, n }) => `${group} (${n})`),
    ),
    y: {
      label: featureInfo(feature!)?.unit ?? "value",
      range: extent([...ends.flat(), ...groups.flatMap(({ values }) => values)], 0.08),
    },
    legend: [
      ["a subject", colour(0)],
      ["mean ± SD", INK],
    ],
  });
  groups.forEach(({ mean, values }, index) =>
    chart
      .dots(
        values.map((value, subject) => [index - 0.08 + 0.14 * scatterOf(subject), value]),
        colour(0),
        values.length > 60 ? 1.8 : 2.8,
      )
      .line(
        ends[index].map((end) => [index + 0.18, end]),
        INK,
      )
      .dots([[index + 0.18, mean!]], INK, 3.5),
  );
  return drawn(chart);
}

export function sweep({ curve, simulated }: StudyPayload): Drawn {
  if (!curve) return { lacks: "Needs a stats node set to the pressure sweep" };
  const top = maximum(curve.map(([, amplitude]) => amplitude));
  const range = extent(curve.map(([pressure]) => pressure));
  return drawn(
    new Chart({
      title: "Contact-pressure sweep",
      simulated,
      x: { label: "Contact pressure (mmHg)", range },
      y: { label: "Signal units", range: [0, 1.1 * top || 1] },
      legend: [
        ["mean amplitude", colour(0)],
        [`${100 * PLATEAU}% of the maximum`, ALERT],
      ],
    })
      .guide([range[0], PLATEAU * top], [range[1], PLATEAU * top], ALERT)
      .line(curve, colour(0))
      .dots(curve, colour(0)),
  );
}
