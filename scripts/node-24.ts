// Prints the folder that holds Node 24 and its npm, for .ci/run to put on the PATH.
import { condaPrograms } from "./outside-programs.js";

console.log(condaPrograms("nodejs=24"));
