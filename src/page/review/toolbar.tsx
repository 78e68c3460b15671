import type { VNode } from "preact";
import { t } from "../words";
import type { Command } from "./commands";

const KEY_NAMES: Record<string, string> = {
  ArrowLeft: "←",
  ArrowRight: "→",
  Ctrl: t("keys.ctrl"),
  Delete: t("keys.delete"),
  Escape: t("keys.escape"),
};
const keyText = ({ keys: [key] }: Command): string =>
  key.replace(/\w+/g, (name) => KEY_NAMES[name] ?? name[0].toUpperCase() + name.slice(1));

export const CommandButton = ({ command, symbol }: { command: Command; symbol?: string }): VNode => (
  <button
    aria-label={command.title}
    title={`${command.title} (${keyText(command)})`}
    disabled={!command.run}
    onClick={command.run}
  >
    {symbol ?? command.title}
  </button>
);

interface SwitchProps {
  label: string;
  /** The texts for false and for true. */
  choices: [string, string];
  value: boolean;
  onChange(value: boolean): void;
}

export const Switch = ({ label, choices, value, onChange }: SwitchProps): VNode => (
  <div class="segments" role="group" aria-label={label}>
    {choices.map((text, index) => (
      <button key={text} aria-pressed={value === Boolean(index)} onClick={() => onChange(Boolean(index))}>
        {text}
      </button>
    ))}
  </div>
);

export const Legend = ({ hasMotion }: { hasMotion: boolean }): VNode => (
  <ul class="legend">
    <li>
      <i class="dot good" /> {t("legend.goodBeat")}
    </li>
    <li>
      <i class="dot ring" /> {t("legend.doubtfulBeat")}
    </li>
    <li>
      <i class="dot edit" /> {t("legend.addedBeat")}
    </li>
    <li>
      <i class="dot good premature" /> {t("legend.prematureBeat")}
    </li>
    <li>
      <i class="doubtful" /> {t("legend.doubtful")}
    </li>
    <li>
      <i class="flat" /> {t("legend.flat")}
    </li>
    <li>
      <i class="gap" /> {t("legend.gap")}
    </li>
    <li>
      <i class="excluded" /> {t("legend.excluded")}
    </li>
    {hasMotion && (
      <li>
        <i class="movement" /> {t("legend.movement")}
      </li>
    )}
  </ul>
);

export const KeyList = ({ commands }: { commands: Command[] }): VNode => (
  <details class="card">
    <summary>{t("keys.title")}</summary>
    <p class="muted">{t("keys.hint")}</p>
    <dl class="keys">
      {commands.map((command) => (
        <div key={command.keys[0]}>
          <dt>
            <kbd>{keyText(command)}</kbd>
          </dt>
          <dd>{command.title}</dd>
        </div>
      ))}
    </dl>
  </details>
);
