// The message that shows for a while at the foot of any screen.

const NOTE_MS = 4000;
const FAULT_MS = 9000;

const element = document.getElementById("toast") as HTMLElement;
let timer = 0;

export function toast(message: string, kind: "note" | "fault" = "note"): void {
  Object.assign(element, { textContent: message, className: kind, hidden: false });
  clearTimeout(timer);
  timer = setTimeout(hideToast, kind === "fault" ? FAULT_MS : NOTE_MS);
}

export function hideToast(): void {
  element.hidden = true;
}

/** Shows what went wrong. */
export function showFault(error: unknown): void {
  toast(error instanceof Error ? error.message : String(error), "fault");
}
