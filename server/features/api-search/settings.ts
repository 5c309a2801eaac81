import { choice, setting } from "../../core/settings/types.js";

export const API_SEARCH_SETTINGS = {
  openapiMode: setting(
    choice("tools", "search"),
    "a tool for each operation, or four that find and call them",
    "tools",
  ),
};
