// The library's public face. Each stage takes a Signal or a Table and gives a new one.
export { detectPeaks, livePeaks } from "./beats/detect-peaks";
export { type BeatOptions, findBeats } from "./beats/find-beats";
export { PulseError } from "./errors";
export { measureApg } from "./features/apg";
export { beatTable } from "./features/beat-table";
export { measureBer } from "./features/ber";
export { CATALOGUE, featureInfo } from "./features/catalogue";
export { type ContourOptions, measureContour } from "./features/contour";
export { type DoshaOptions, judgeDosha } from "./features/dosha";
export type { FeatureInfo } from "./features/feature";
export { measureHarmonics } from "./features/harmonics";
export { measureTransit, type TransitOptions } from "./features/transit";
export { measureVariability } from "./features/variability";
export { blockFilter, filterRecord } from "./filters/apply";
export {
  type BandpassOptions,
  type FilterPlan,
  type NotchOptions,
  planBandpass,
  planNotch,
} from "./filters/plans";
export { readRecordFile } from "./input/read-records";
export type { ReadOptions } from "./input/recording";
export { cHeader } from "./learning/c-header";
export type { Evaluation } from "./learning/evaluation";
export { type Model, readModel } from "./learning/model";
export { predict } from "./learning/predict";
export type { Recipe } from "./learning/selection/recipe";
export { type Selection, selectFeatures } from "./learning/selection/select-table";
export { runStudy, type StudyOptions } from "./learning/study";
export { readTable, type Row, type Table } from "./learning/table";
export { LIMITS } from "./limits";
export { drawPlot, type PlotName } from "./plots";
export { reportPage } from "./present/report";
export { measureDeviation } from "./reference/deviation";
export { type Standard, StandardBuilder } from "./reference/standard";
export { readSignal } from "./signal/read-signal";
export type { Beat, Edits, EventMark, Features, Prediction, Shape, Signal, Span, Step } from "./signal/types";
export type { SimulatorOptions } from "./input/simulator/options";
export { simulate, type TrueBeat } from "./input/simulator/simulator";
export { analyse, type StatsOptions } from "./stats/analyse";
export type { Stats } from "./stats/result";
export { type Operation, transformRecord, transformStream } from "./transforms";
export { defineDetector, type Detector } from "./beats/methods";
export { defineFeatures, type FeatureSet, measureFeatures } from "./features/define-features";
export { type Classifier, defineClassifier, type TrainingSet } from "./learning/classifiers/classifier";
