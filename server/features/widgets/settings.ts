import { folder, listOf, origin, setting, text } from "../../core/settings/types.js";

export const WIDGETS_SETTINGS = {
  widgets: setting(listOf(folder), "folder of widgets (default: widgets/ in or beside each source)", []),
  defaultWidget: setting(text("name"), "widget for the tools that name none, such as auto"),
  widgetDomains: setting(listOf(origin), "origin that widgets may load pictures, tiles and media from", []),
};
