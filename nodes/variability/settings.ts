export const variability = { name: "variability", outputs: 1, fields: {} };
