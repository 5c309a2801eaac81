import type { Browser } from "playwright-core";

const SKIES = [
  { top: "#27306b", low: "#f5a97f", hills: ["#7d5f95", "#4b4680", "#272b57"], moon: [690, 500] },
  { top: "#141b4d", low: "#6f6fbb", hills: ["#47509a", "#2d3876", "#182050"], moon: [720, 270] },
  { top: "#0c2a45", low: "#3f93a0", hills: ["#2a6f80", "#1a4f66", "#0e3148"], moon: [330, 240] },
  { top: "#6c9bd2", low: "#ffdca3", hills: ["#c7b48b", "#7f9f78", "#40705c"], moon: [250, 520] },
];

const FOX = `<path d="M60 0C210 10 250-110 215-200 150-170 150-80 50-70Z" fill="#e2712f"/>
  <path d="M215-200c14 36 15 72 6 104l-58-48c12-24 28-44 52-56Z" fill="#fff4e2"/>
  <path d="M-75 0C-85-90-50-170 0-190 60-160 105-80 90 0Z" fill="#ee8038"/>
  <path d="M-45-150C-55-90-35-40-5-15 25-50 35-100 25-150Z" fill="#fff4e2"/>
  <path d="m-85-215-2-115 60 58h44l60-58-2 115Z" fill="#ee8038"/>
  <path d="m-74-262-1-42 26 26Zm138 0 1-42-26 26Z" fill="#5a2d22"/>
  <path d="M-105-205Q-5-290 95-205 50-150-5-135-60-150-105-205Z" fill="#fff4e2"/>
  <path d="M-88-218Q-5-330 78-218 20-215-5-145-30-215-88-218Z" fill="#ee8038"/>
  <g fill="#33201c"><circle cx="-5" cy="-145" r="11"/><circle cx="-46" cy="-195" r="7"/><circle cx="36" cy="-195" r="7"/></g>`;

function scene({ top, low, hills, moon: [x, y] }: (typeof SKIES)[number], index: number) {
  const stars = Array.from({ length: 60 }, (_, n) => {
    return `<circle cx="${(n * n * 97 + index * 131) % 1024}" cy="${(n * 211) % 520}" r="${1.5 + (n % 3)}" opacity=".7"/>`;
  });
  const pines = [70, 160, 880, 965].map((left, n) => {
    return `<path d="M${left} ${560 + (n % 2) * 60}l50 110h-24l48 100h-26l46 110h-188l46-110h-26l48-100h-24Z"/>`;
  });
  const moon = [210, 150, 100].map((r) => `<circle cx="${x}" cy="${y}" r="${r}" opacity="${r > 100 ? 0.12 : 1}"/>`);
  return `<body style="margin:0"><svg viewBox="0 0 1024 1024" style="display:block;background:linear-gradient(${top},${low} 68%)">
    <g fill="#fff3c9">${stars.join("")}${moon.join("")}</g>
    <path d="M0 640Q220 510 480 640T1024 590V1024H0Z" fill="${hills[0]}"/>
    <path d="M0 720Q300 800 600 700T1024 730V1024H0Z" fill="${hills[1]}"/>
    <g fill="${hills[2]}">${pines.join("")}<path d="M0 870Q480 770 1024 870V1024H0Z"/></g>
    <g transform="translate(${x > 512 ? "400 880" : "620 880) scale(-1 1"})">${FOX}</g></svg>`;
}

/** Four JPEG pictures of a fox under the moon, for a fake image API to answer with. */
export async function standInPictures(browser: Browser): Promise<Buffer[]> {
  const page = await browser.newPage({ viewport: { width: 1024, height: 1024 } });
  const pictures: Buffer[] = [];
  for (const [index, sky] of SKIES.entries()) {
    await page.setContent(scene(sky, index));
    pictures.push(await page.screenshot({ type: "jpeg", quality: 90 }));
  }
  await page.close();
  return pictures;
}
