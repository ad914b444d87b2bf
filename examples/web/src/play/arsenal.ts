// The weapon buttons of the players at this screen.
import type { GameView } from "liquid-lockstep";
import type { TeamColors } from "liquid-lockstep/render";
import type { Hand } from "../input/hand.js";
import { FIRE_KEY_LABELS } from "../input/keys.js";
import type { Match } from "../match/match.js";
import { WEAPON_LINES, weaponsOf } from "../match/weapons.js";
import { byId, create, tint } from "../page/dom.js";
import { playSound } from "../page/sound.js";

export const FULL_CHARGE = 100;
/** A rollback can undo a shot for a moment. Only a weapon that has been charging for longer chimes. */
const CHIME_GAP_MS = 2000;

/** Makes the buttons, and returns the function that brings them up to date. */
export function createArsenal(
  match: Match,
  hands: readonly Hand[],
): (game: GameView, colors: TeamColors) => void {
  const racks = match.colors.map((color, player) => {
    const charge = create("output", { ariaLabel: "Weapon charge", ariaLive: "off" });
    const buttons = weaponsOf(match.setting.level, color).map((weapon, index) =>
      create(
        "button",
        { className: "weapon", onclick: () => hands[player].pulled.add(index === 0 ? "fire" : "fire2") },
        create("strong", {}, weapon),
        create("kbd", {}, FIRE_KEY_LABELS[player][index]),
        create("small", {}, WEAPON_LINES[weapon]),
      ),
    );
    const rack = create("div", { className: "rack", hidden: buttons.length === 0 }, ...buttons);
    buttons[0]?.after(charge);
    return { color, rack, charge, readyAt: performance.now() };
  });
  byId("weapons").replaceChildren(...racks.map(({ rack }) => rack));

  return (game, colors) => {
    for (const each of racks) {
      const { color, rack, charge } = each;
      const percent = game.teams().find((team) => team.color === color)?.charge ?? 0;
      const isReady = percent >= FULL_CHARGE;
      if (isReady && performance.now() - each.readyAt > CHIME_GAP_MS && !rack.matches(".ready"))
        playSound("armed");
      if (isReady) each.readyAt = performance.now();
      tint(rack, colors[color]).classList.toggle("ready", isReady);
      rack.style.setProperty("--charge", `${Math.min(FULL_CHARGE, percent)}%`);
      charge.value = `${percent}%`;
    }
  };
}
