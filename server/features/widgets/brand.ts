import { buttonColors, textColor } from "../../base/index.js";

/** The app's `brandColor`, as the variables that widgets/ui/tokens.css reads. */
export function brandStyle(color: string): string {
  const { fill, text, edge } = buttonColors(color);
  const variables = { color: fill, contrast: text, edge, text: textColor(color) };
  const rules = Object.entries(variables).map(([name, value]) => `--gptserve-brand-${name}:${value}`);
  return `<style>:root{${rules.join(";")}}</style>`;
}
