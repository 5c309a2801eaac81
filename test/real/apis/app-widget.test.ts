import { expect, test } from "vitest";
import { pythonWith } from "../../../scripts/outside-programs.js";
import { BRIDGES } from "../../support/host/index.js";
import { freePort } from "../../support/postgres.js";
import { connect, serve } from "../../support/serve.js";
import { eventually, numbered, openApp } from "../../widgets/app/driver.js";
import { answers, startProgram } from "./programs.js";

const port = await freePort();
const origin = `http://127.0.0.1:${port}`;
await startProgram(
  pythonWith("fastapi", "uvicorn", "python-multipart"),
  ["-B", "-m", "uvicorn", "stockroom:app", "--host=127.0.0.1", `--port=${port}`, `--app-dir=${import.meta.dirname}`],
  answers(`${origin}/openapi.json`),
);
const client = await connect((await serve([`${origin}/openapi.json`, "--default-widget", "app"])).url);

test.each(BRIDGES)(
  "under %s, FastAPI's records are listed, paged, opened, added, edited and deleted",
  async (bridge) => {
    await fetch(`${origin}/reset`, { method: "POST" });
    const app = await openApp({ client, bridge, tool: "list_parts_parts__get" });
    await app.sees("10 of 23");
    expect(await app.pageToEnd()).toEqual(numbered("Part", 23));
    await app.frame.getByRole("searchbox").fill("Part 22");
    await eventually(app.titles).toEqual(["Part 22"]);

    await app.press("Part 22");
    await app.press("Edit");
    expect(await app.field("Quantity").inputValue()).toBe("44");
    await app.field("Quantity").fill("7");
    await app.press("Save");
    await app.sees(/parts come in pairs/i);
    expect(await app.field("Quantity").getAttribute("aria-invalid")).toBe("true");
    await app.field("Quantity").fill("8");
    await app.field("Condition").selectOption({ label: "Used" });
    await app.press("Save");
    await app.sees("Saved “Part 22”");
    await app.press("Delete");
    await app.confirm("Delete");
    await app.sees("Nothing matches.");

    await app.press("New");
    await app.field("Name").fill("Hinge");
    await app.field("Quantity").fill("12");
    await app.field("Checked").fill("2026-02-03");
    await app.press("Save");
    await app.isAt("Hinge");
    const writes = await (await fetch(`${origin}/writes`)).json();
    expect(writes.map(({ method, path, body }) => [method, path, body && JSON.parse(body)])).toEqual([
      ["PATCH", "/parts/22", { quantity: 7 }],
      ["PATCH", "/parts/22", { quantity: 8, condition: "used" }],
      ["DELETE", "/parts/22", ""],
      ["POST", "/parts/", { name: "Hinge", quantity: 12, checked_on: "2026-02-03" }],
    ]);
  },
);
