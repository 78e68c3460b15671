// What a channel's name says about it.

/** I and V are left out, since they also stand for current, volts and vata. */
const ECG = /(^|[^a-z])(e[ck]g|electrocardio)|^(lead ?)?(ii|iii|av[rlf]|ml ?i+|mcl\d?)$/i;
const PULSE = /ppg|pleth|puls|bvp|piezo|nadi|cardiac|^(abp|art|ir)$/i;

export const isPulseName = (name: string): boolean => PULSE.test(name);

/** After a low-pass, an ECG with a tall T wave has the shape of a piezo signal, and only its name tells. */
export const isEcgName = (name: string): boolean => ECG.test(name.trim()) && !isPulseName(name);
