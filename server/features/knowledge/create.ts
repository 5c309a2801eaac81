import { createEmbedder } from "../../model/index.js";
import type { Store } from "../../store/index.js";
import type { Settings } from "../settings.js";
import { Knowledge } from "./datasets/knowledge.js";

export function createKnowledge(settings: Settings, store: Store): Knowledge {
  return new Knowledge({ store, limits: settings, embedder: createEmbedder(process.env, settings) });
}
