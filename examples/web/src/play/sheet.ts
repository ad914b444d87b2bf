// The sheet over the field while a match stands still: the pause, the result, or a lost connection.
import type { GameView } from "liquid-lockstep";
import type { TeamColors } from "liquid-lockstep/render";
import type { Halt, Match } from "../match/match.js";
import { byId, setChildren, setText } from "../page/dom.js";
import { playSound } from "../page/sound.js";
import { drawChart } from "./chart.js";
import { standingRows } from "./standings.js";

/** The last blow shows for this long first, and a player who is still firing presses no button by accident. */
const RESULT_DELAY_MS = 900;
/** For a player who asks for the sheet while the match cannot be paused. */
const MENU: Halt = { kind: "paused", title: "Menu", note: "The match goes on." };

/** The matches whose end has sounded, so that it does not again after a visit to the replay. */
const sounded = new WeakSet<Match>();

export interface Sheet {
  /** Pauses or resumes, or where neither can be done, opens or closes the sheet. */
  toggle(): unknown;
  update(game: GameView, colors: TeamColors): void;
}

export function createSheet(match: Match): Sheet {
  const sheet = byId("sheet");
  let isAsked = false;
  let showAt = 0;
  let shownKind: Halt["kind"] | undefined;
  sheet.hidden = true;

  function showButtons(halt: Halt): void {
    const { resume, again, lobby } = match.deeds;
    byId("resume").hidden = !resume && halt !== MENU;
    byId("again").hidden = !again;
    byId("to-lobby").hidden = !lobby;
    byId("sheet-settings").hidden = halt.kind !== "paused";
    byId("again").classList.toggle("primary", !resume);
    setText("again", again?.label ?? "");
  }

  return {
    toggle() {
      const { pause, resume } = match.deeds;
      if (!isAsked && (pause ?? resume)) return (pause ?? resume)?.();
      isAsked = !isAsked && !match.halt;
    },
    update(game, colors) {
      if (match.halt) isAsked = false;
      const halt = match.halt ?? (isAsked ? MENU : undefined);
      const isResult = halt?.kind === "won" || halt?.kind === "lost" || halt?.kind === "over";
      if (isResult && !sounded.has(match)) {
        sounded.add(match);
        playSound(halt.kind === "lost" ? "defeat" : "victory");
        showAt = performance.now() + RESULT_DELAY_MS;
      }
      sheet.hidden = !halt || performance.now() < showAt;
      if (!halt || sheet.hidden) {
        if (sheet.contains(document.activeElement)) (document.activeElement as HTMLElement).blur();
        return void (shownKind = undefined);
      }
      sheet.dataset.kind = halt.kind;
      setText("sheet-title", halt.title);
      setText("sheet-note", halt.note);
      showButtons(halt);
      byId("result").hidden = !isResult;
      if (isResult) {
        setChildren("result-teams", standingRows(match, game, colors));
        drawChart(byId("result-chart"), game, colors);
      }
      const isTyping = document.activeElement?.matches("input, dialog *");
      if (halt.kind !== shownKind && !isTyping)
        sheet.querySelector<HTMLElement>("button:not([hidden])")?.focus();
      shownKind = halt.kind;
    },
  };
}
