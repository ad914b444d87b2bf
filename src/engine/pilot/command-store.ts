import { actionText, type Command } from "../../liquid/kernel/commands.js";

/** A SEED or DUMP counts as one more command for this many characters, about the memory of a SET. */
const CHARACTERS_PER_COMMAND = 256;

/** The commands of one round, by {@link keyOf}. */
export type RoundCommands = ReadonlyMap<string, Command>;

const NONE: RoundCommands = new Map();

/** Equal for commands of one round that are duplicates. */
export function keyOf(command: Command): string {
  return `${command.node} ${actionText(command)}`;
}

/** What a command counts for against `maxCommands`. */
export function weightOf(command: Command): number {
  return "data" in command ? 1 + Math.floor((command.data ?? "").length / CHARACTERS_PER_COMMAND) : 1;
}

/** A set of commands, by round. */
export class CommandStore {
  readonly #rounds = new Map<number, Map<string, Command>>();
  /** The sum of {@link weightOf} over its commands. */
  weight = 0;

  at(round: number): RoundCommands {
    return this.#rounds.get(round) ?? NONE;
  }

  entries(): Iterable<[number, RoundCommands]> {
    return this.#rounds.entries();
  }

  add(key: string, command: Command): void {
    let commands = this.#rounds.get(command.round);
    if (commands?.has(key)) return;
    if (!commands) this.#rounds.set(command.round, (commands = new Map()));
    commands.set(key, command);
    this.weight += weightOf(command);
  }

  delete(key: string, command: Command): boolean {
    const commands = this.#rounds.get(command.round);
    if (!commands?.delete(key)) return false;
    if (commands.size === 0) this.#rounds.delete(command.round);
    this.weight -= weightOf(command);
    return true;
  }

  /** Takes out the rounds from `start` up to but not including `end`, and gives them to `heir` if any. */
  remove(start: number, end: number, heir?: CommandStore): void {
    const take = (round: number): void => {
      for (const [key, command] of this.at(round)) {
        this.weight -= weightOf(command);
        heir?.add(key, command);
      }
      this.#rounds.delete(round);
    };
    if (end - start <= this.#rounds.size) for (let round = start; round < end; round++) take(round);
    else for (const round of this.#rounds.keys()) if (round >= start && round < end) take(round);
  }
}
