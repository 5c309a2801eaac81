import { statSync } from "node:fs";
import { folder, listOf, type SettingType, scalar, setting } from "../../core/settings/types.js";

/** A folder is given as an absolute path, and a dataset as its name. */
const folderOrDataset: SettingType<string> = {
  placeholder: "dir|dataset",
  expected: "a folder or a dataset's name",
  read(raw, dir) {
    const path = folder.read(raw, dir);
    const isPath = path && (/[\\/]/.test(scalar(raw)) || statSync(path, { throwIfNoEntry: false })?.isDirectory());
    return isPath ? path : scalar(raw) || undefined;
  },
};

export const KNOWLEDGE_SETTINGS = {
  knowledge: setting(listOf(folderOrDataset), "folder or dataset of documents to serve as search and fetch", []),
};
