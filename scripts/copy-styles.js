// Completes what tsc made of gptserve/widget/ui: its modules import style sheets, and its declarations need none.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

for (const folder of ["widgets/ui", "widgets/_shared"]) {
  for (const name of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".css"))) {
    const target = join("dist", folder, name);
    mkdirSync(dirname(target), { recursive: true });
    copyFileSync(join(folder, name), target);
  }
  for (const name of readdirSync(join("dist", folder), { recursive: true }).filter((name) => name.endsWith(".d.ts"))) {
    const file = join("dist", folder, name);
    writeFileSync(file, readFileSync(file, "utf8").replace(/^import "[^"]+\.css";\r?\n/gm, ""));
  }
}
