// The studies have their own names for some of the same measures. All are kept, but each must count once.

const ORIGINALS: Record<string, string> = {
  h1: "p1",
  peak_amplitude_mean: "p1",
  h4: "v",
  notch_amplitude_mean: "v",
  h4_h1: "v_p1",
  t1_s: "p1_time_s",
  t4_s: "v_time_s",
  ri_pct: "p2_p1",
  kadarmandalgi_ri_pct: "kadarmandalgi_ai_pct",
};

/** Names that end as a copy's does, and are none. */
const OTHERS = ["h3_h1"];
const LONGEST_FIRST = [...Object.keys(ORIGINALS), ...OTHERS].sort((a, b) => b.length - a.length);

/** The full name of the feature that this one repeats, such as `vata_p1` for `vata_h1`; otherwise its own. */
export function originalOf(fullName: string): string {
  const name = LONGEST_FIRST.find((candidate) => fullName.endsWith(`_${candidate}`));
  return name && !OTHERS.includes(name) ? fullName.slice(0, -name.length) + ORIGINALS[name] : fullName;
}
