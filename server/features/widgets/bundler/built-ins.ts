import { join } from "node:path";
import { PACKAGE_ROOT } from "../../../base/index.js";
import { findWidgets } from "./find.js";
import type { WidgetSource } from "./types.js";

export const BUILT_IN_DIR: string = join(PACKAGE_ROOT, "widgets");

export const PLAYGROUND: WidgetSource = {
  name: "playground",
  dir: BUILT_IN_DIR,
  file: join(BUILT_IN_DIR, "playground", "widget.tsx"),
  standalone: true,
};

export function builtInWidgets(): WidgetSource[] {
  return findWidgets([BUILT_IN_DIR]).sources.filter(({ name }) => name !== "kit" && name !== PLAYGROUND.name);
}

export function isBuiltIn({ dir }: WidgetSource): boolean {
  return dir === BUILT_IN_DIR;
}
