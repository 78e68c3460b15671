// What a channel's name says about it.

/** I and V are left out, since they also stand for current, volts and vata. */
const ECG = /(^|[^a-z])(e[ck]g|electrocardio)|^(lead ?)?(ii|iii|av[rlf]|ml ?i+|mcl\d?)$/i;
const PULSE = /ppg|pleth|puls|bvp|piezo|nadi|cardiac|^(abp|art|ir)$/i;

/** Such as acc_x, AccelY, Accelerometer 1, x_acc and az. */
const MOTION =
  /(^|[^a-z])(acc|accl|accel|acceleration|accelerometer)[xyz]?($|[^a-z])|^a[_ .]?[xyz]($|[^a-z])/i;

export const isPulseName = (name: string): boolean => PULSE.test(name);

/** After a low-pass, an ECG with a tall T wave has the shape of a piezo signal, and only its name tells. */
export const isEcgName = (name: string): boolean => ECG.test(name.trim()) && !isPulseName(name);

/** The pulse's second derivative is called its acceleration too. */
export const isMotionName = (name: string): boolean => MOTION.test(name.trim()) && !isPulseName(name);
