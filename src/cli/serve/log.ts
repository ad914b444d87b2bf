// A relay's log on stderr, as sentences or as a JSON object a line.
import { printable, quote } from "../../base/text.js";
import type { RoomResult, SequencerEvent } from "../../engine/net/types.js";
import { note } from "../progress.js";
import type { Values } from "./settings.js";

/** Strangers decide how much there is to log, so lines past this many a second are only counted. */
const LINES_PER_SECOND = 100;

export interface Log {
  event(event: SequencerEvent): void;
  /** Is never left out for the sake of the rate. */
  result(result: RoomResult): void;
  /** Tells what the relay itself does. `type` is for programs. */
  tell(type: string, text: string): void;
  /** Shows even when the log is quiet. */
  warn(text: string): void;
}

function describe(event: SequencerEvent): string {
  if (event.type === "refused") {
    return `refused a connection${event.address ? ` from ${event.address}` : ""} (${event.code}): ${event.message}`;
  }
  const room = `room ${quote(event.room)}`;
  switch (event.type) {
    case "opened":
    case "closed":
      return `${room} ${event.type}`;
    case "stopped":
      return `${room} was stopped: ${printable(event.message)}`;
    case "joined":
      return `${room}: ${event.role} ${event.node} joined`;
    case "left":
      return `${room}: ${event.node} left`;
    case "dropped":
      return `${room}: ${event.node} dropped (${event.code}): ${event.message}`;
    case "desync":
      return `${room}: ${event.node} differs from round ${event.round} on${event.sections.length > 0 ? `, in ${event.sections.join(", ")}` : ""}`;
  }
}

function describeResult({ room, match, round, reason, winners, arbitrated, replays }: RoomResult): string {
  const end = `match ${match} ended in round ${round} (${reason}${arbitrated ? ", arbitrated" : ""})`;
  const kept = replays.length > 0 ? `; recorded in ${printable(replays.join(", "))}` : "";
  return `room ${quote(room)}: ${end}, won by ${winners.map(quote).join(", ") || "nobody"}${kept}`;
}

export function createLog({ quiet, "log-format": format }: Values): Log {
  function write(level: "info" | "warn", fields: { readonly type: string }, text: string): void {
    const time = new Date().toISOString();
    note(format === "json" ? JSON.stringify({ time, level, ...fields, text }) : `${time} ${text}`);
  }

  let lines = 0;
  function endSecond(): void {
    const count = lines - LINES_PER_SECOND;
    lines = 0;
    if (count > 0) write("warn", { type: "omitted" }, `${count} lines were left out`);
  }

  return {
    event(event) {
      if (quiet) return;
      if (lines++ === 0) setTimeout(endSecond, 1000).unref();
      if (lines > LINES_PER_SECOND) return;
      write("message" in event || event.type === "desync" ? "warn" : "info", event, describe(event));
    },
    result: (result) => void (quiet || write("info", { type: "result", ...result }, describeResult(result))),
    tell: (type, text) => void (quiet || write("info", { type }, text)),
    warn: (text) => (format === "json" ? write("warn", { type: "warning" }, text) : note(`warning: ${text}`)),
  };
}
