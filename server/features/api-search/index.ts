export { executorOf, operationsBehind } from "./tools.js";
