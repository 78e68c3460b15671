import { studyName } from "../study/settings";

export const review = { name: "review", outputs: 2, fields: { study: studyName } };
