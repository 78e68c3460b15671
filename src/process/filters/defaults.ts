export const BANDPASS_DEFAULTS = {
  edges: "both",
  highpass: 0.5,
  order: 2,
  family: "butterworth",
  ripple: 1,
} as const;
export const NOTCH_DEFAULTS = { q: 30, harmonics: 1 } as const;
