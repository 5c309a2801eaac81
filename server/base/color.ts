/** `#rrggbb` from three or six hex digits, with or without `#`. */
export function readColor(text: string): string | undefined {
  const digits = /^#?([\da-f]{3}|[\da-f]{6})$/i.exec(text.trim())?.[1]?.toLowerCase();
  return digits && `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
}

/** CSS colours. */
export interface ButtonColors {
  readonly fill: string;
  readonly text: string;
  readonly edge: string;
}

const [WHITE, BLACK, DARK_PAGE] = ["#ffffff", "#000000", "#262626"];

/**
 * A button in the colour `fill` that meets WCAG AA in both themes. Black or white always gives text 4.5:1,
 * and a fill that is under 3:1 against the page gets an outline.
 */
export function buttonColors(fill: string): ButtonColors {
  const edgeOn = (page: string, outline: string): string => (contrast(fill, page) >= 3 ? fill : outline);
  return {
    fill,
    text: contrast(fill, WHITE) >= 4.5 ? WHITE : BLACK,
    edge: `light-dark(${edgeOn(WHITE, "#767676")}, ${edgeOn(DARK_PAGE, "#a3a3a3")})`,
  };
}

/** `color` as the colour of links: darker or lighter by as much as WCAG AA needs on each theme's greyest surface. */
export function textColor(color: string): string {
  return `light-dark(${readableOn("#ececec", color, 0)}, ${readableOn("#3a3a3a", color, 255)})`;
}

function readableOn(surface: string, color: string, toward: number): string {
  const channels = [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));
  for (let share = 0; ; share += 0.05) {
    const mixed = channels.map((value) => Math.round(value + (toward - value) * share));
    const hex = `#${mixed.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
    if (contrast(hex, surface) >= 4.5) return hex;
  }
}

function contrast(first: string, second: string): number {
  const ratio = (luminance(first) + 0.05) / (luminance(second) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

function luminance(color: string): number {
  const linear = (at: number): number => {
    const value = Number.parseInt(color.slice(at, at + 2), 16) / 255;
    return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
  };
  return 0.2126 * linear(1) + 0.7152 * linear(3) + 0.0722 * linear(5);
}
