// The tool of solar-system.gpt. The widget imports the same planets.json, so it can show any planet without a call.
import { readFileSync } from "node:fs";

const planets = JSON.parse(readFileSync(new URL("planets.json", import.meta.url), "utf8"));
const asked = JSON.parse(process.env.GPTSCRIPT_INPUT || "{}").planet?.trim();
const planet = planets.find(({ name }) => name.toLowerCase() === asked?.toLowerCase());

if (asked && !planet) {
  console.error(`"${asked}" is not one of the planets: ${planets.map(({ name }) => name).join(", ")}.`);
  process.exit(1);
}
console.log(JSON.stringify(planet ? { planet } : { planets }));
