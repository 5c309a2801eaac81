// The tools of pizza.gpt. Each prints JSON, and a built-in widget finds the titles, pictures and coordinates in it.
// Every place, neighbourhood and rating in places.json is made up. Relative URLs name files in public/.
import { readFileSync } from "node:fs";

const input = JSON.parse(process.env.GPTSCRIPT_INPUT || "{}");

const results = {
  places() {
    const search = String(input.search ?? "")
      .trim()
      .toLowerCase();
    const places = JSON.parse(readFileSync(new URL("places.json", import.meta.url), "utf8"))
      .filter((place) =>
        [place.name, place.neighbourhood, place.speciality, place.description].join(" ").toLowerCase().includes(search),
      )
      .sort((a, b) => b.rating - a.rating);
    return { note: "These places are made up.", places };
  },
  video: () => ({
    title: "A margherita in six seconds",
    description: "A silent animation: stretch the dough, spread the tomato, add mozzarella and basil, then bake.",
    video: "margherita.webm",
    image: "pizzas/ember.svg",
  }),
};

console.log(JSON.stringify(results[process.argv[2]]()));
