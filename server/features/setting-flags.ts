import { type Command, Option } from "commander";
import { flagOf, LIMITS } from "../base/index.js";
import { SETTINGS, type SettingName } from "./setting-table.js";

/** Adds a flag for each of the settings. Their values are read and checked later, with the variables and the file. */
export function addSettingFlags(command: Command, names = Object.keys(SETTINGS) as SettingName[]): Command {
  command.option("--config <file>", "settings file (default: gptserve.yaml with the sources, or here)");
  for (const name of names) {
    const { type, help, fallback } = SETTINGS[name];
    const shown = typeof fallback === "string" || typeof fallback === "number" ? ` (default: ${fallback})` : "";
    const flag = fallback === true ? flagOf(name).replace("--", "--no-") : flagOf(name);
    const option = new Option(
      type.placeholder ? `${flag} <${type.placeholder}>` : flag,
      help + (type.isList ? "; repeatable" : shown),
    );
    if (type.isList) option.argParser((value: string, earlier: string[] = []) => [...earlier, value]);
    command.addOption(name in LIMITS ? option.helpGroup("Limits:") : option);
  }
  return command;
}

/** The flags that were typed, without the defaults that the parser fills in. */
export function givenFlags(command: Command): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(command.opts()).filter(([key]) => command.getOptionValueSource(key) === "cli"),
  );
}
