// Runs the game on a thread, in Node or in a browser.
import { serveGame } from "liquid-lockstep/engine";
import { hockey } from "./game.js";

serveGame(hockey);
