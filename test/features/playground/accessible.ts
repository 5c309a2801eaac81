import { mkdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { expect } from "vitest";
import { repoRoot } from "../../support/files.js";

/** No axe finding in the playground's own page, in either theme. */
export async function expectAccessible(page: Page, name: string) {
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"));
  for (const theme of ["Dark", "Light"]) {
    await page.getByRole("button", { name: theme, exact: true }).click();
    const found = "axe.run({ iframes: false }).then((r) => r.violations.map((v) => v.id + v.nodes[0].html))";
    expect(await page.evaluate(found)).toEqual([]);
    if (!process.env.SCREENSHOTS) continue;
    mkdirSync(join(repoRoot, "test-results/screens"), { recursive: true });
    await page.screenshot({ path: join(repoRoot, `test-results/screens/playground-${name}-${theme}.png`) });
  }
}
