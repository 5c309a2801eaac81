export { type Listener, listen } from "./listen.js";
export { createRoutes } from "./routes.js";
