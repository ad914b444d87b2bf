// The script of an arbiter's thread: it loads the games, and gives each room a judge.
import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import { LockstepError, messageOf } from "../../base/errors.js";
import { printable, quote } from "../../base/text.js";
import { blueprintOf, type Blueprint } from "../../engine/game/define.js";
import type { Dialect } from "../../engine/net/session/dialect.js";
import { gameDialect } from "../../engine/net/session/game-dialect.js";
import { liquidDialect } from "../../liquid/net/dialect.js";
import { loadGameModule } from "../game-module.js";
import { Judge } from "./judge.js";
import type { Brief, Order, Report, ThreadData } from "./messages.js";
import { Timesheet } from "./timesheet.js";

const port = parentPort as MessagePort;
const terms = workerData as ThreadData;
const games = new Map<string, Blueprint>();
const judges = new Map<number, Judge>();
const timesheet = new Timesheet(terms.vitals);

const report = (message: Report): void => port.postMessage(message);

async function loadGames(): Promise<void> {
  for (const path of terms.games) {
    const game = blueprintOf(await loadGameModule(path));
    if ((games.get(game.id) ?? game) !== game) {
      throw new LockstepError(
        "bad-argument",
        `${printable(path)}: another module has the id ${quote(game.id)}`,
      );
    }
    games.set(game.id, game);
  }
}

function dialectOf({ game }: Brief): Dialect {
  if (game !== undefined) return gameDialect(games.get(game) as Blueprint, {});
  return liquidDialect({ threads: false, maxLevelCells: terms.maxLevelCells }, undefined);
}

async function obey(order: Order): Promise<void> {
  const { id } = order;
  const judge = judges.get(id);
  if (order.type === "open") {
    const tools = {
      terms,
      shift: timesheet.shiftOf(id),
      tell: (note: object) => report({ ...note, id } as Report),
    };
    judges.set(id, new Judge(order.brief, dialectOf(order.brief), tools));
  } else if (order.type === "data") {
    judge?.receive(order.data);
    const costliest = timesheet.toShed(order.sentAt);
    if (costliest)
      judges.get(costliest)?.fail("the arbiter is overloaded, and this room took most of its time");
  } else {
    if (order.type === "end") judges.delete(id);
    const png = await judge?.answer(order);
    report({ type: "answer", serial: order.serial, png });
  }
}

try {
  await loadGames();
  port.on("message", (order: Order) => void obey(order));
  report({ type: "ready", games: [...games.keys()] });
} catch (error) {
  report({
    type: "failed",
    code: error instanceof LockstepError ? error.code : "internal",
    message: messageOf(error),
  });
}
