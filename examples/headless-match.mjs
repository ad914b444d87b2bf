// Plays a match of bots without a screen, records it, and checks the replay.
import { createGame, createRecorder, loadMap, seatBots, verifyReplay } from "liquid-lockstep";

const seed = "match-1";
const map = await loadMap("arena", { force: { "total-time": 20 } });
const game = await createGame(map, { seed });
const bots = seatBots(map.lineup, { count: 4, seed });
const recorder = createRecorder(game);

while (!game.over) {
  const commands = bots.flatMap((bot) => bot.act(game));
  game.advance(commands);
  recorder.record(commands);
}

for (const { color, fighters } of game.standings()) console.log(`${color}: ${fighters} fighters`);
console.log(`${game.winner ?? "nobody"} wins after ${game.round} rounds, checksum ${game.checksum()}`);

const { ok, checksum } = await verifyReplay(recorder.finish());
console.log(ok ? `the replay reaches ${checksum}` : "the replay plays differently");
