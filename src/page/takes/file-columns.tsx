import type { VNode } from "preact";
import { own } from "../../core/objects";
import { shortNumber } from "../../core/text";
import { COLUMN_ROLES, type ColumnRole } from "../../input/recording";
import type { ColumnPreview, FilePreview } from "../../study/protocol";
import type { Series } from "../../study/views/trace-view";
import { t } from "../words";

/** From 0 to 100, with a flat line in the middle. */
function scaled(values: readonly number[]): number[] {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return values.map((value) => (high > low ? (100 * (value - low)) / (high - low) : 50));
}

function Sketch({ trace: [times, values] }: { trace: Series }): VNode {
  const heights = scaled(values);
  const points = scaled(times).map((x, i) => `${x.toFixed(2)},${(100 - heights[i]).toFixed(1)}`);
  return (
    <svg class="sketch" viewBox="0 -3 100 106" preserveAspectRatio="none" aria-hidden="true">
      <polyline points={points.join(" ")} />
    </svg>
  );
}

function PulseRate({ column: { bpm, isPoor } }: { column: ColumnPreview }): VNode | null {
  if (bpm === undefined) return null;
  if (bpm === null) return <span class="badge warn">{t("file.noPulse")}</span>;
  if (isPoor) return <span class="badge warn">{t("file.poorPulse", { rate: Math.round(bpm) })}</span>;
  return <strong>{t("file.bpm", { rate: Math.round(bpm) })}</strong>;
}

interface FileColumnsProps {
  preview: FilePreview;
  /** The corrections, of which the preview may not have heard yet. */
  roles?: Record<string, ColumnRole>;
  onRole(label: string, role: ColumnRole): void;
}

/** A row for each column of a file: how it starts, what it is taken for, and the pulse rate that follows. */
export function FileColumns({ preview, roles, onRole }: FileColumnsProps): VNode {
  const { columns, secondsDrawn, isText, isList } = preview;
  const choices = COLUMN_ROLES.filter((role) => role !== "time" || isText);
  return (
    <div class="scrolls" tabIndex={0} role="region" aria-label={t("file.columns")}>
      <table class="takes file-columns">
        <thead>
          <tr>
            <th>{t("file.column")}</th>
            <th>
              {secondsDrawn ? t("file.seconds", { seconds: shortNumber(secondsDrawn, 2) }) : t("file.start")}
            </th>
            {!isList && <th>{t("file.role")}</th>}
            <th>{t("file.pulseRate")}</th>
          </tr>
        </thead>
        <tbody>
          {columns.map((column) => (
            <tr key={column.label} data-role={column.role}>
              <th scope="row">{column.label}</th>
              <td>{column.trace ? <Sketch trace={column.trace} /> : column.example}</td>
              {!isList && (
                <td>
                  <select
                    aria-label={t("file.roleOf", { column: column.label })}
                    value={own(roles, column.label) ?? column.role}
                    onChange={({ currentTarget }) => onRole(column.label, currentTarget.value as ColumnRole)}
                  >
                    {choices.map((role) => (
                      <option key={role} value={role}>
                        {t(`file.role.${role}`)}
                      </option>
                    ))}
                  </select>
                </td>
              )}
              <td>
                <PulseRate column={column} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
