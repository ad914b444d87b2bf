/** Resolves in a later task, after input and messages have had their turn. */
export function nextTask(): Promise<void> {
  // Browsers slow timers down when they nest and in hidden tabs, but not messages.
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}
