/** Calls a user's listener. What it throws surfaces as an uncaught error, and leaves the caller unharmed. */
export function callListener<Details extends unknown[]>(
  listener: (...details: Details) => void,
  ...details: Details
): void {
  try {
    listener(...details);
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
  }
}
