import type { ReactNode } from "react";
import { changeSettings, settingsStore } from "./settings.js";
import { useStore } from "./store.js";
import { Switch } from "./switch.js";
import { BRIDGES, DISPLAY_MODES } from "./types.js";

const LOCALES = "en-US en-GB ar-EG de-DE es-ES fr-FR he-IL hi-IN it-IT ja-JP ko-KR pt-BR ru-RU tr-TR zh-CN".split(" ");

export function Toolbar(): ReactNode {
  const settings = useStore(settingsStore);
  const bind = <Key extends keyof typeof settings>(key: Key) => ({
    value: settings[key],
    onChange: (value: (typeof settings)[Key]): void => changeSettings({ [key]: value }),
  });
  return (
    <div className="toolbar">
      <Switch label="Bridge" values={BRIDGES} {...bind("bridge")} />
      <Switch label="Display mode" values={DISPLAY_MODES} {...bind("displayMode")} />
      <Switch label="Size" values={["desktop", "phone"] as const} {...bind("device")} />
      <Switch label="Theme" values={["light", "dark"] as const} {...bind("theme")} />
      <select
        aria-label="Locale"
        value={settings.locale}
        onChange={({ target }) => changeSettings({ locale: target.value })}
      >
        {LOCALES.map((locale) => (
          <option key={locale}>{locale}</option>
        ))}
      </select>
    </div>
  );
}
