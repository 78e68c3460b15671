import type { Evaluation, Scored } from "../analysis/learning/evaluation";
import { mean } from "../core/maths/descriptive";
import { groupBy, unique } from "../core/objects";
import { escapeHtml } from "../core/text";
import { folded, htmlTable, tableOf } from "./html-table";
import { tableRows } from "./tables";

/** On a study's page, a cell leads to its takes. */
function confusionHtml(
  { classes, predictions }: Evaluation,
  { confusion }: Scored,
  linksTakes: boolean,
): string {
  const cell = (row: number, column: number): string => {
    const inCell = predictions.filter(
      ({ truth, predicted }) => truth === classes[row] && predicted === classes[column],
    );
    const ids = linksTakes ? unique(inCell.flatMap(({ takeIds = [] }) => takeIds)) : [];
    const count = String(confusion[row][column]);
    const title = escapeHtml(`The takes of "${classes[row]}" that were called "${classes[column]}"`);
    return ids.length
      ? `<a href="#takes/${escapeHtml(encodeURIComponent(ids.join("/")))}" title="${title}">${count}</a>`
      : count;
  };
  return tableOf(
    ["Truly", ...classes.map((name) => `Called ${escapeHtml(name)}`)],
    classes.map((name, row) => [escapeHtml(name), ...classes.map((_, column) => cell(row, column))]),
  );
}

const stageRows = (scored: readonly Scored[]): string =>
  htmlTable(
    scored.map(({ name, trainAccuracy, validationAccuracy, accuracy }) => ({
      Classifier: name,
      "Train (rows trained on)": trainAccuracy?.toFixed(2) ?? null,
      "Validation (inner folds of the search)": validationAccuracy?.toFixed(2) ?? null,
      "Test (unseen subjects)": accuracy?.toFixed(2) ?? null,
    })),
  );

/** A subject with several rows of one class gets one line. */
function predictionRows({ predictions }: Evaluation): string {
  const groups = groupBy(predictions, (one) =>
    one.subject === null ? one : JSON.stringify([one.subject, one.truth]),
  );
  return htmlTable(
    [...groups.values()].map((group) => ({
      Subject: group[0].subject,
      Truly: group[0].truth,
      Called: [...groupBy(group, ({ predicted }) => predicted)]
        .map(([name, same]) => (group.length > 1 ? `${name} (${same.length} of ${group.length})` : name))
        .join(", "),
      Score: mean(group.map(({ score }) => score)).toFixed(2),
      Right: group.every(({ truth, predicted }) => truth === predicted),
    })),
  );
}

/** An evaluation's tables. */
export function evaluationHtml(evaluation: Evaluation, linksTakes: boolean): string {
  const { comparison, calibration } = evaluation;
  const others = (comparison ?? [])
    .slice(1)
    .map((scored) => `<h4>${escapeHtml(scored.name)}</h4>${confusionHtml(evaluation, scored, false)}`);
  return [
    htmlTable(tableRows({ ...evaluation, comparison: undefined })),
    `<h3>Confusion matrix</h3>${confusionHtml(evaluation, evaluation, linksTakes)}`,
    comparison ? `<h3>Classifiers on the same folds</h3>${htmlTable(tableRows(evaluation))}` : "",
    comparison ? folded("Their confusion matrices", others.join("")) : "",
    `<h3>Accuracy in training, validation and test</h3>${stageRows(comparison ?? [evaluation])}`,
    `<p>On unseen subjects, a score was ${calibration.error.toFixed(2)} off the share that was right, on average (${calibration.rawError.toFixed(2)} before calibration).</p>`,
    folded("Each subject's prediction, by a model that had not seen them", predictionRows(evaluation)),
  ].join("\n");
}
