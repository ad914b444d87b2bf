import { survey } from "./survey.js";

survey("").then((result) => postMessage(result), reportError);
