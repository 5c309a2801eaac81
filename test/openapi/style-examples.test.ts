// The "Style Examples" table of OpenAPI 3.0.4 and 3.1.1, with its own values. Null marks a cell that it leaves undefined.
import { expect, test } from "vitest";
import { operationOf, wire } from "./support.js";

const { send } = await wire();
const VALUES = ["", "blue", ["blue", "black", "brown"], { R: 100, G: 200, B: 150 }];

test.each([
  ["matrix", false, [";color", ";color=blue", ";color=blue,black,brown", ";color=R,100,G,200,B,150"]],
  ["matrix", true, [";color", ";color=blue", ";color=blue;color=black;color=brown", ";R=100;G=200;B=150"]],
  ["label", false, [".", ".blue", ".blue,black,brown", ".R,100,G,200,B,150"]],
  ["label", true, [".", ".blue", ".blue.black.brown", ".R=100.G=200.B=150"]],
  ["simple", false, ["", "blue", "blue,black,brown", "R,100,G,200,B,150"]],
  ["simple", true, ["", "blue", "blue,black,brown", "R=100,G=200,B=150"]],
  ["form", false, ["?color=", "?color=blue", "?color=blue,black,brown", "?color=R,100,G,200,B,150"]],
  ["form", true, ["?color=", "?color=blue", "?color=blue&color=black&color=brown", "?R=100&G=200&B=150"]],
  ["spaceDelimited", false, [null, null, "?color=blue%20black%20brown", "?color=R%20100%20G%20200%20B%20150"]],
  ["pipeDelimited", false, [null, null, "?color=blue%7Cblack%7Cbrown", "?color=R%7C100%7CG%7C200%7CB%7C150"]],
  ["deepObject", true, [null, null, null, "?color%5BR%5D=100&color%5BG%5D=200&color%5BB%5D=150"]],
])("%s, explode=%s", async (style, explode, cells) => {
  const places = { matrix: ["path"], label: ["path"], simple: ["path", "header"] }[style] ?? ["query"];
  for (const place of places) {
    const parameters = [{ name: "color", in: place, style, explode, schema: {} }];
    const operation = await operationOf({ parameters }, {}, place === "path" ? "/x{color}" : "/x");
    for (const [index, cell] of cells.entries()) {
      if (cell === null) continue;
      const sent = send(operation, { color: VALUES[index] });
      // An empty simple value would turn /pets/{id} into another route.
      if (place === "path" && cell === "") await expect(sent).rejects.toThrow(/needs a value/);
      else expect(place === "header" ? (await sent).headers.color : (await sent).url.slice(2)).toBe(cell);
    }
  }
});
