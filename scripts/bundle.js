// Joins the compiled server into a few files. Finding and reading a thousand modules is most of an unbundled start.
import { createHash } from "node:crypto";
import { chmodSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute } from "node:path";
import { rolldown } from "rolldown";

/** What every start needs, with all that it imports. Other packages load from node_modules when they are first used. */
const INLINED = /^(?:express|commander|zod|kysely|fastest-levenshtein|stemmer|@modelcontextprotocol\/[\w-]+)(?:\/|$)/;
const dir = "dist/bundle";

/** Large tables that Express asks for at once, and few requests need. Each must be a dependency of ours too. */
const DEFERRED = ["iconv-lite", "mime-types"];

/** Stands in for each with getters that load it from node_modules. */
const defer = {
  name: "defer",
  resolveId: (id) => (DEFERRED.includes(id) ? `\0defer:${id}` : null),
  load(id) {
    if (!id.startsWith("\0defer:")) return null;
    const name = id.slice("\0defer:".length);
    return `let real;
      const load = () => (real ??= require("node:module").createRequire(import.meta.url)("${name}"));
      for (const key of ${JSON.stringify(Object.keys(createRequire(import.meta.url)(name)))})
        Object.defineProperty(exports, key, { enumerable: true, get: () => load()[key] });`;
  },
};

/**
 * Each of these, with all that it imports and no earlier one has, is one file. Left alone, the bundler makes sixty for
 * a start, and Node spends half a millisecond on each. Features that are off by default stay apart.
 */
const JOINED = {
  main: /dist.server.(?:base.index|cli.v8-flags|features.commands)\.js$|node_modules.commander./,
  core: /dist.server.(?:core.index|features.(?:index|settings|setting-flags|knowledge.feature))\.js$/,
  serve:
    /dist.server.(?:cli.serve|features.(?:rate-limit|sse|api-search|replies|chats|prompts|widgets|screens|surfaces|secrets|runs|metrics).feature)\.js$/,
};

const code = createHash("sha256");
for (const file of readdirSync("dist/server", { recursive: true }).sort()) {
  if (file.endsWith(".js")) code.update(readFileSync(`dist/server/${file}`));
}

const bundle = await rolldown({
  // One build for both, so that a module served by the command shares its state with the library that it imports.
  input: { gptserve: "dist/server/cli/main.js", index: "dist/server/index.js" },
  platform: "node",
  external: (id, importer = "") =>
    !/^[.\0#]/.test(id) &&
    !isAbsolute(id) &&
    !id.startsWith("dist/") &&
    !INLINED.test(id) &&
    !DEFERRED.includes(id) &&
    !importer.includes("node_modules"),
  // What one build has cached, another must not trust.
  transform: { define: { BUILD_ID: JSON.stringify(code.digest("hex")) } },
  plugins: [defer],
  logLevel: "warn",
});
rmSync(dir, { recursive: true, force: true });
await bundle.write({
  dir,
  format: "esm",
  codeSplitting: {
    groups: Object.entries(JOINED).map(([name, test], index, all) => ({ name, test, priority: all.length - index })),
  },
  chunkFileNames: "[name]-[hash].js",
  minify: { compress: false, mangle: false },
  comments: { legal: true },
});
chmodSync(`${dir}/gptserve.js`, 0o755);
