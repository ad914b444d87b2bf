// Reads colours off a screenshot, which shows what a user would see.
import { decode } from "fast-png";

/** Returns a function from a place on the page, in CSS pixels, to its `[red, green, blue]`. */
export async function screenOf(page) {
  const { width, data, channels } = decode(await page.screenshot());
  const ratio = width / page.viewportSize().width;
  return (x, y) => {
    const at = (Math.floor(y * ratio) * width + Math.floor(x * ratio)) * channels;
    return [...data.subarray(at, at + 3)];
  };
}

/** The name of the channel that stands out in a colour, or null for a dull one. */
export function hueOf(color) {
  const [, middle, most] = color.toSorted((a, b) => a - b);
  return most - middle > 45 ? ["red", "green", "blue"][color.indexOf(most)] : null;
}
