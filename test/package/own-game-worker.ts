import { serveGame } from "liquid-lockstep/engine";
import { swing } from "./own-game.js";

serveGame(swing);
