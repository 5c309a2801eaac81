import { isInside, type JsonObject, type Location } from "../../../base/index.js";
import type { Catalog, ServedTool } from "../../../core/index.js";
import { BUILT_IN_DIR, type Widget } from "../../widgets/index.js";
import { type Finding, warning } from "../finding.js";
import { checkActions } from "./actions.js";
import { type Outline, UNKNOWN } from "./outline.js";
import { placeOf } from "./place.js";
import { replyOf } from "./replies.js";
import { applyRules, type Fault } from "./rules.js";
import { WIDGET_OPTIONS } from "./table.js";

/** Options as written in one place, and the tools that got them. */
interface Written {
  readonly options: JsonObject;
  readonly at: Location;
  readonly entries: [ServedTool, ...ServedTool[]];
}

/** Judges the `widgetOptions` of built-in widgets, which pass over whatever they cannot use. */
export async function checkWidgetOptions(catalog: Catalog, widgets: readonly Widget[]): Promise<Finding[]> {
  const own = new Set(widgets.filter(({ file }) => !isInside(BUILT_IN_DIR, file)).map(({ name }) => name));
  const findings: Finding[] = [];
  for (const { options, at, entries } of writtenOptions(catalog)) {
    // An owner's widget may read anything.
    if (entries.some(({ widget }) => widget && own.has(widget))) continue;
    const shown = entries.filter(({ widget }) => widget);
    const { name } = (shown[0] ?? entries[0]).definition;
    if (!entries.some(({ widget, tool }) => widget ?? tool.options.widget)) {
      const message = `"${name}" has widgetOptions but no widget`;
      findings.push(warning("option-unknown", message, 'Add "widget", or use --default-widget.', at));
    }
    for (const { code, path, message, fix } of await sharedFaults(options, shown, catalog)) {
      findings.push(warning(code, `in the widgetOptions of "${name}", ${message}`, fix, placeOf(at, path)));
    }
  }
  return findings;
}

function writtenOptions({ entries }: Catalog): Written[] {
  const written = new Map<string, Written>();
  for (const entry of entries.values()) {
    const { tool } = entry;
    const options = tool.options.widgetOptions;
    if (!options) continue;
    const key = Object.keys(tool.metadata).findLast((one) => one.toLowerCase() === "widgetoptions");
    const at = (key && tool.metadataAt?.(key)) || tool.at();
    const id = JSON.stringify([at, options]);
    const known = written.get(id);
    if (known) known.entries.push(entry);
    else written.set(id, { options, at, entries: [entry] });
  }
  return [...written.values()];
}

/** Options that several tools share are at fault only where they suit none of them. */
async function sharedFaults(options: JsonObject, entries: readonly ServedTool[], catalog: Catalog): Promise<Fault[]> {
  let shared: Fault[] | undefined;
  for (const entry of entries) {
    const faults: Fault[] = [];
    for await (const fault of faultsOf(options, entry, catalog)) faults.push(fault);
    // A widget that lacks an option has no use for any part of it.
    const covers = (one: Fault, other: Fault): boolean => one.path.every((step, index) => step === other.path[index]);
    const before: Fault[] = shared ?? faults;
    shared = [
      ...before.filter((one) => faults.some((other) => covers(other, one))),
      ...faults.filter((one) => before.some((other) => covers(other, one) && !covers(one, other))),
    ].filter((one, index, all) => all.indexOf(one) === index);
    if (shared.length === 0) break;
  }
  return shared ?? [];
}

async function* faultsOf(options: JsonObject, entry: ServedTool, catalog: Catalog): AsyncGenerator<Fault> {
  const { widget = "" } = entry;
  const rules = WIDGET_OPTIONS[widget];
  if (!rules) return;
  let reply: Promise<Outline> | undefined;
  const whole = (): Promise<Outline> => {
    reply ??= replyOf(entry);
    return reply;
  };
  const rows = async (): Promise<Outline[]> => {
    const outline = await whole();
    // `detail` shows the reply itself, even one that holds a list.
    return widget === "detail" && options.items === undefined
      ? [outline, ...outline.rows(undefined)]
      : outline.rows(options.items);
  };
  const holdersOf = async (key: string): Promise<Outline[]> => {
    if (rules[key]?.ofReply) return [await whole()];
    // A chart also draws a reply such as {"apples": 3}, as rows of these two fields.
    const isPoint = (key === "x" && options.x === "label") || (key === "series" && `${options.series}` === "value");
    return isPoint && (await rows()).includes(await whole()) ? [UNKNOWN] : rows();
  };
  yield* applyRules(options, rules, { path: [], owner: `the widget "${widget}"`, holdersOf });
  if (rules.actions) yield* checkActions(options.actions, rows, catalog);
}
