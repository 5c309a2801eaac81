import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { installFromDebian } from "./outside-programs.js";

/** Where Debian, Homebrew and Postgres.app keep one folder a version, off the PATH. */
const VERSIONED = [
  "/usr/lib/postgresql",
  "/opt/homebrew/opt",
  "/usr/local/opt",
  "/Applications/Postgres.app/Contents/Versions",
];

function findPostgres(): string | undefined {
  const versions = VERSIONED.filter(existsSync).flatMap((dir) =>
    readdirSync(dir).map((name) => join(dir, name, "bin")),
  );
  const dirs = [process.env.POSTGRES_BIN ?? "", ...(process.env.PATH ?? "").split(delimiter), ...versions.reverse()];
  return dirs.find((dir) => dir && ["initdb", "postgres", "pg_dump"].every((name) => existsSync(join(dir, name))));
}

/** The folder of PostgreSQL's programs. They are installed only as root on Debian. */
export function ensurePostgres(): string {
  if (!findPostgres()) installFromDebian("postgresql");
  const found = findPostgres();
  if (found) return found;
  throw new Error("The tests need PostgreSQL 12 or later. Install it, or set POSTGRES_BIN to the folder of initdb.");
}
