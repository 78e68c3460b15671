declare module "fili" {
  interface Biquad {
    a: number[];
    b: number[];
    k: number;
  }
  export class CalcCascades {
    lowpass(options: object): Biquad[];
    highpass(options: object): Biquad[];
    bandstop(options: object): Biquad[];
  }
}

declare module "ml-svm" {
  export default class SVM {
    constructor(options: object);
    alphas: number[];
    b: number;
    train(rows: number[][], labels: number[]): void;
    supportVectors(): number[];
  }
}

declare module "jstat" {
  export const jStat: {
    ibeta(x: number, a: number, b: number): number;
    centralF: { inv(p: number, top: number, bottom: number): number };
    chisquare: { cdf(x: number, df: number): number };
    noncentralt: { cdf(x: number, df: number, shift: number): number };
    studentt: { inv(p: number, df: number): number };
  };
}
