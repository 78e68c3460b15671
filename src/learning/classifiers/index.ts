import { boosting } from "./boosting";
import type { Classifier } from "./classifier";
import { linearDiscriminant, quadraticDiscriminant } from "./discriminant";
import { network } from "./network";
import { svm } from "./svm";
import { tree } from "./tree";

/** The first is the default. */
export const CLASSIFIERS = {
  svm,
  linear: linearDiscriminant,
  quadratic: quadraticDiscriminant,
  network,
  tree,
  boosting,
};

export type ClassifierName = keyof typeof CLASSIFIERS;

export const classifierNamed = (name: ClassifierName): Classifier => CLASSIFIERS[name];
