// The entry point of Liquid War's workers. scripts/bundle-worker.mjs makes worker.js of it, for each host.
import { serveSimulation } from "../../engine/pilot/serve.js";
import { LIQUID_WAR } from "./machine.js";

serveSimulation(LIQUID_WAR);
