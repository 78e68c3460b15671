// A paragraph for a paper's methods, from what was really done to the data.
import type { Evaluation } from "../analysis/learning/evaluation";
import type { Recipe } from "../analysis/selection/recipe";
import type { Stats } from "../analysis/stats/result";
import { own, unique } from "../core/objects";
import { describeEdits } from "../core/signal/edits";
import type { Step } from "../core/signal/types";
import { shortNumber } from "../core/text";
import { formulasText } from "../features/formulas/describe";
import { isSimulated, type Shown } from "./payload";
import { referenceMethods } from "./reference";

const hertz = (value: unknown): string => `${shortNumber(Number(value), 3)} Hz`;

function bandpass({ family, order, highpass, lowpass, ripple, causal }: Step): string {
  const edges = [
    highpass && `a high-pass at ${hertz(highpass)}`,
    lowpass && `a low-pass at ${hertz(lowpass)}`,
  ].filter(Boolean);
  const design = family === "chebyshev" ? `Chebyshev type I, ${ripple} dB ripple` : "Butterworth";
  return `The signal was filtered with ${edges.join(" and ")} (${design}, order ${order}), ${causal ? "forwards only" : "forwards and backwards"}.`;
}

const TRANSFORMS: Record<string, (step: Step) => string> = {
  offset: ({ offset }) => `The signal's ${offset} was subtracted.`,
  resample: ({ targetRate }) => `The signal was resampled to ${hertz(targetRate)}.`,
  decimate: ({ factor }) => `The signal was downsampled by ${factor}, without a filter.`,
  normalise: ({ range }) =>
    `Each record was normalised ${range === "z" ? "to zero mean and unit SD" : range === "peak" ? "to a peak of 1" : "to the range from 0 to 1"}.`,
  volts: ({ bits, referenceVolts }) => `Samples were converted to volts (${bits} bits, ${referenceVolts} V).`,
  scale: ({ gain, shift }) => `Samples were multiplied by ${gain} and shifted by ${shift}.`,
  invert: () => "The signal was inverted.",
  differentiate: () => "The signal was differentiated.",
  integrate: ({ cornerHz }) =>
    cornerHz
      ? `The sensor's first-order high-pass at ${hertz(cornerHz)} was undone.`
      : "The signal was integrated, with a high-pass against drift.",
  pick: ({ keep }) => `Only the channels ${String(keep)} were used.`,
  rename: () => "",
  follow: () => "Of several channels, the first with a good pulse was used.",
  measure: () => "The signal's mean and SD were taken.",
};

const DETECTORS: Record<string, string> = {
  upstroke: "from the steepest point of each upstroke",
  kadarmandalgi: "as the maxima of runs above the mean plus one SD",
  elgendi: "with Elgendi's two moving averages",
};

const OUTLIERS: Record<string, string> = {
  robust: ", without values over 3.5 robust SDs from the median",
  sd: ", without values over one SD from the mean",
};

const SENTENCES: Record<string, (step: Step) => string> = {
  bandpass,
  formula: (step) => `Further features were defined as ${formulasText(step)}.`,
  notch: ({ frequency, q, harmonics }) =>
    `Mains hum was removed with a notch at ${hertz(frequency)} (Q = ${q})${Number(harmonics) > 1 ? `, and at its multiples up to ${harmonics} times that` : ""}.`,
  transform: (step) => own(TRANSFORMS, String(step.operation))?.(step) ?? "",
  "peak-detect": ({ method }) =>
    method === "given"
      ? "The beats' times were taken as the device gave them."
      : `Beats were found ${own(DETECTORS, String(method)) ?? `with the method "${method}"`}, and those unlike their neighbours were left out.`,
  "apg-features": ({ smoothing }) =>
    `The a to e waves were located on the second derivative, after smoothing at ${hertz(smoothing)}.`,
  "contour-features": ({ outliers }) =>
    `Heights, times, widths and areas were measured on each good beat and averaged${own(OUTLIERS, String(outliers)) ?? ""}.`,
  ber: ({ edges }) =>
    `Band energy ratios were taken from the Fourier transform, with band edges at ${String(edges).replaceAll(",", ", ")} Hz.`,
  harmonics: () => "The fundamental and its harmonics were taken from Welch's periodogram.",
  variability: ({ intervals }) =>
    `Variability was computed from the intervals between neighbouring good beats${intervals === "normal" ? ", without those at premature beats and pauses unless the rhythm was irregular throughout" : ""}.`,
  transit: ({ method, outliers = "robust" }) =>
    `Transit times were measured beat by beat (${method} method) and averaged${own(OUTLIERS, String(outliers)) ?? ""}.`,
  dosha: ({ margin }) =>
    `A wrist point counted as dominant when its median beat height was within ${100 * Number(margin)}% of the tallest.`,
  reference: ({ limit }) => `Each record was compared with a standard pulse, with a limit of ${limit} SD.`,
  classify: () => "A stored model gave the label.",
};

function selection({ method, threshold, correlation, variance }: Recipe): string {
  if (method === "pca")
    return `reduced to the principal components that hold ${Math.round(100 * variance)}% of the variance`;
  if (method === "forward") return "chosen by forward selection";
  return `chosen by Fisher's discriminant ratio (at least ${threshold})${correlation < 1 ? ` and pruned at |r| > ${correlation}` : ""}`;
}

function learning({ name, validation, selection: selected, searched, permutations }: Evaluation): string[] {
  return [
    `Classifiers were scored with no subject on both sides of a split (${validation}).`,
    `Features were standardised${selected ? `, and ${selection(selected.recipe)},` : ""} on the training subjects alone.`,
    `The classifier was "${name}"${searched ? ", with its parameters chosen by a grid search on inner folds" : ""}.`,
    "Intervals come from 500 bootstrap resamples of whole subjects.",
    permutations ? `The score was compared with those of ${permutations} shuffles of the labels.` : "",
  ];
}

const testing = ({ title, rows, alpha }: Stats): string[] =>
  rows[0] && "pHolm" in rows[0]
    ? [
        `${title} was used at the ${alpha} level, with Holm's correction across its tests.`,
        "A subject's repeated takes were averaged before testing.",
      ]
    : [];

export function methodsParagraph(parts: readonly Shown[]): string {
  const chains = unique(parts.map(({ steps = [] }) => JSON.stringify(steps))).filter(
    (chain) => chain !== "[]",
  );
  const processing = chains.flatMap((chain, index) => [
    index ? "For other results, the processing was as follows." : "",
    (JSON.parse(chain) as Step[])
      .map((step) => own(SENTENCES, step.node)?.(step) ?? `The stage "${step.node}" followed.`)
      .join(" "),
  ]);
  const isEdited = parts.some(
    (shown) => ("edited" in shown && shown.edited) || ("edits" in shown && describeEdits(shown.edits)),
  );
  const analyses = parts.flatMap((shown) =>
    shown.kind === "evaluation" ? learning(shown) : shown.kind === "stats" ? testing(shown) : [],
  );
  return [
    parts.some(isSimulated) ? "The data were simulated." : "",
    ...processing,
    isEdited ? "Some recordings were corrected by eye, as the notes list." : "",
    ...parts.flatMap((shown) => (shown.kind === "reference" ? referenceMethods(shown) : [])),
    ...unique(analyses),
  ]
    .join(" ")
    .replace(/ +/g, " ")
    .trim();
}
