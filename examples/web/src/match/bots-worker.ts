// The bots follow the match on a game of their own. The same start and commands make it the same game.
import { createBot, loadSnapshot } from "liquid-lockstep";
import type { Sealed, Seating } from "./bots.js";

async function start({ snapshot, seed, seats }: Seating): Promise<void> {
  const game = await loadSnapshot(snapshot);
  const bots = seats.flatMap(({ node, cursor, bot }) =>
    bot ? createBot(bot.kind, { node, cursor, seed, iq: bot.iq, speed: bot.speed }) : [],
  );
  const act = (): void => postMessage(bots.flatMap((bot) => bot.act(game)));
  let timer = 0;
  onmessage = ({ data: { commands, rounds } }: MessageEvent<Sealed>) => {
    for (let round = 0; round < rounds; round++) game.advance(round === 0 ? commands : []);
    // Bots that have fallen behind catch up first, and then act on the newest round only.
    clearTimeout(timer);
    timer = setTimeout(act);
  };
  act();
}

onmessage = ({ data }: MessageEvent<Seating>) => start(data).catch(reportError);
