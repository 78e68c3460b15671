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
    studentt: { inv(p: number, df: number): number };
  };
}
