// The game's sounds, each a few sliding tones.
import { choices } from "./choices.js";

/** Pitches in Hz, then the length and the delay in seconds. */
type Tone = readonly [wave: OscillatorType, from: number, to: number, length: number, delay?: number];

const tune = (step: number, ...pitches: number[]): Tone[] =>
  pitches.map((pitch, index) => ["triangle", pitch, pitch, step * 3, index * step]);

const SOUNDS = {
  count: [["sine", 440, 440, 0.15]],
  start: [["sine", 880, 880, 0.4]],
  armed: tune(0.07, 784, 1175),
  shot: [
    ["sawtooth", 900, 90, 0.35],
    ["sine", 160, 40, 0.5],
  ],
  loss: [
    ["square", 220, 40, 0.7],
    ["sine", 110, 30, 0.9],
  ],
  back: [["sine", 200, 700, 0.3]],
  chat: [["sine", 990, 1320, 0.08]],
  victory: tune(0.14, 523, 659, 784, 1047, 1319),
  defeat: tune(0.24, 392, 330, 262, 196),
} satisfies Record<string, Tone[]>;

const VOLUME = 0.16;
const ATTACK_SECONDS = 0.01;
/** An exponential fade cannot reach 0. */
const SILENCE = 0.0001;

let audio: AudioContext | undefined;

// A browser lets a page make sound only once the player has touched it.
for (const type of ["pointerup", "keydown"]) {
  addEventListener(type, () => choices.sound === "on" && void (audio ??= new AudioContext()).resume());
}

/** `pitch` and `volume` are factors. */
export function playSound(name: keyof typeof SOUNDS, { pitch = 1, volume = 1 } = {}): void {
  if (choices.sound === "off" || audio?.state !== "running") return;
  for (const [type, from, to, length, delay = 0] of SOUNDS[name] as Tone[]) {
    const start = audio.currentTime + delay;
    const oscillator = new OscillatorNode(audio, { type });
    const envelope = new GainNode(audio, { gain: 0 });
    oscillator.frequency.setValueAtTime(from * pitch, start);
    oscillator.frequency.exponentialRampToValueAtTime(to * pitch, start + length);
    envelope.gain.setValueAtTime(0, start);
    envelope.gain.linearRampToValueAtTime(VOLUME * volume, start + ATTACK_SECONDS);
    envelope.gain.exponentialRampToValueAtTime(SILENCE, start + length);
    oscillator.connect(envelope).connect(audio.destination);
    oscillator.start(start);
    oscillator.stop(start + length);
  }
}
