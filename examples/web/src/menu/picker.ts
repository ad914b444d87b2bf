// A player's choice of colour, with the weapons that come with it. The menu and the lobby both use it.
import { COLORS, type Color, type Level } from "liquid-lockstep";
import type { TeamColors } from "liquid-lockstep/render";
import { allowedColors } from "../match/seats.js";
import { WEAPON_LINES, weaponsOf } from "../match/weapons.js";
import { create, tint } from "../page/dom.js";
import { capitalize } from "../page/text.js";
import "./picker.css";

export interface PickerState {
  readonly level: Level;
  readonly colors: TeamColors;
  /** The colour of each player at this screen. */
  readonly own: readonly Color[];
  readonly taken?: readonly Color[];
}

type Pick = (choice: { color: Color } | { color2: Color }) => void;

function createPicker(parent: HTMLElement, player: number, pick: Pick): (state: PickerState) => void {
  const legend = create("legend");
  const weapons = create("dl", { className: "arms" });
  const swatches = COLORS.map((color) =>
    create("input", {
      type: "radio",
      name: `${parent.id}-${player}`,
      title: capitalize(color),
      onchange: () => pick(player === 0 ? { color } : { color2: color }),
    }),
  );
  const row = create("div", { className: "swatches" }, ...swatches);
  const fieldset = parent.appendChild(create("fieldset", {}, legend, row, weapons));

  return ({ level, colors, own, taken = [] }) => {
    fieldset.hidden = player >= own.length;
    if (fieldset.hidden) return;
    const chosen = own[player];
    const free = allowedColors(level).filter((color) => ![...own, ...taken].includes(color));
    tint(fieldset, colors[chosen]);
    legend.textContent = own.length > 1 ? `Player ${player + 1} is ${chosen}` : `You are ${chosen}`;
    COLORS.forEach((color, index) => {
      const checked = color === chosen;
      Object.assign(tint(swatches[index], colors[color]), {
        checked,
        disabled: !checked && !free.includes(color),
      });
    });
    weapons.replaceChildren(
      ...weaponsOf(level, chosen).flatMap((weapon) => [
        create("dt", {}, weapon),
        create("dd", {}, WEAPON_LINES[weapon]),
      ]),
    );
  };
}

/** Adds a picker for each of two players, and returns the function that brings them up to date. */
export function createPickers(parent: HTMLElement, pick: Pick): (state: PickerState) => void {
  const updates = [0, 1].map((player) => createPicker(parent, player, pick));
  return (state) => updates.forEach((update) => update(state));
}
