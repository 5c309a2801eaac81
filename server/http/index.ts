export { type Listener, listen } from "./listen.js";
export { Playground } from "./playground.js";
export { createRoutes } from "./routes.js";
