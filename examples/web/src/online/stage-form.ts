// The lobby's form for what is played. Everyone sees it, and the room's owner can change it.
import type { Session } from "liquid-lockstep/net";
import { allMaps, levelFor, modeOn } from "../maps/catalog.js";
import { drawPreview } from "../maps/preview.js";
import { choose, optionsFor, OPTIONS } from "../page/choices.js";
import { byId, on, setText } from "../page/dom.js";
import { minutesOf } from "../page/text.js";
import { showFault } from "../page/toast.js";
import type { OnlineMatch } from "./online-match.js";
import { botKeeperOf, wishesOf } from "./roster.js";

/** Arrow keys change a list at each step. Only the value that they rest on is sent. */
const SETTLE_MS = 300;
/** The relay's limit for a level's name. */
export const MAX_TITLE = 128;

const select = (id: string): HTMLSelectElement => byId(`lobby-${id}`);

function fill(id: string, options: HTMLOptionElement[], value: string, labelIfNew = value): void {
  if (!options.some((option) => option.value === value)) options.push(new Option(labelIfNew, value));
  select(id).replaceChildren(...options);
  select(id).value = value;
}

function showStage({ setting: { level, looks, title }, map }: OnlineMatch): void {
  const seconds = level.rules["total-time"];
  const definite = (key: "mode" | "seconds") => optionsFor(key).filter(({ value }) => value !== "map");
  drawPreview(byId("lobby-preview"), level, looks);
  fill(
    "maps",
    allMaps().map(({ name, metadata }) => new Option(metadata.title, name)),
    map?.name ?? "",
    title,
  );
  fill("mode", definite("mode"), modeOn(level));
  fill("seconds", definite("seconds"), String(seconds), minutesOf(seconds));
  setText(
    "lobby-summary",
    ["maps", "mode", "seconds"].map((id) => select(id).selectedOptions[0].text).join(" · "),
  );
}

/** Returns the function that brings the form up to date. */
export function wireStageForm(
  session: Session,
  currentMatch: () => OnlineMatch,
  signal: AbortSignal,
): () => void {
  let shown: OnlineMatch | undefined;
  let timer = 0;
  let unsent = 0;
  let sending = Promise.resolve();
  select("bot-count").replaceChildren(...optionsFor("roomBots"));
  select("skill").replaceChildren(...optionsFor("skill").filter(({ value }) => value !== "brute"));

  async function configure(): Promise<void> {
    const map = allMaps().find(({ name }) => name === select("maps").value);
    const [mode, seconds] = [select("mode").value, select("seconds").value];
    const levelName = map?.metadata.title.slice(0, MAX_TITLE) ?? session.room.levelName;
    await session.configure({ level: levelFor(map ?? session.level, { mode, seconds }), levelName });
    choose({ mode, ...(map && { map: map.name }), ...(OPTIONS.seconds?.[seconds] && { seconds }) });
  }

  function send(): void {
    timer = 0;
    unsent++;
    sending = sending
      .then(configure)
      .catch(showFault)
      .then(() => {
        unsent--;
        shown = undefined;
        if (!signal.aborted) update();
      });
  }

  function update(): void {
    const keeper = botKeeperOf(session);
    const { bots, kind = "map" } = wishesOf(keeper);
    byId<HTMLFieldSetElement>("lobby-stage").disabled = session.match.owner !== session.node;
    byId<HTMLFieldSetElement>("lobby-bots").disabled = keeper?.node !== session.node;
    if (!byId("lobby-bots").matches(":focus-within"))
      [select("bot-count").value, select("skill").value] = [String(bots), kind];
    if (shown !== currentMatch() && timer === 0 && unsent === 0) showStage((shown = currentMatch()));
  }

  on("lobby-stage", "change", () => (clearTimeout(timer), (timer = setTimeout(send, SETTLE_MS))), signal);
  on(
    "lobby-bots",
    "change",
    () => choose({ roomBots: select("bot-count").value, skill: select("skill").value }),
    signal,
  );
  signal.addEventListener("abort", () => clearTimeout(timer));
  return update;
}
