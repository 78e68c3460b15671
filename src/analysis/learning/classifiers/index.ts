import { boosting, type BoostingParameters } from "./boosting";
import { type Classifier, classifiers } from "./classifier";
import { linearDiscriminant, quadraticDiscriminant } from "./discriminant";
import { network, type NetworkParameters } from "./network";
import { svm, type SvmParameters } from "./svm";
import { tree, type TreeParameters } from "./tree";

/** The stock classifiers. The first is the default. */
export const CLASSIFIERS = {
  svm,
  linear: linearDiscriminant,
  quadratic: quadraticDiscriminant,
  network,
  tree,
  boosting,
};

/** A stock classifier's parameters may be given among a study's options. */
export type StockParameters = SvmParameters & NetworkParameters & TreeParameters & BoostingParameters;

/** A stock classifier, or one that a package has defined. */
export const classifierNamed = (name: string, packageName?: string): Classifier =>
  classifiers.get(name, packageName);
