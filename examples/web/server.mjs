// The servers behind `npm run web`.
import { fileURLToPath } from "node:url";
import { startRelay } from "liquid-lockstep/node";
import { createLogger, createServer } from "vite";

/** Vite's `proxy` setting that offers a relay at `path`. */
export function relayProxy(relay, path = "/relay") {
  return { [path]: { target: relay.url, ws: true, rewrite: (url) => url.slice(path.length) || "/" } };
}

/** A page that is closed in mid-game cuts its socket, which Vite would report with a stack trace. */
function quietLogger() {
  const logger = createLogger("warn");
  const isCut = (error) => error?.code === "ECONNRESET" || error?.code === "EPIPE";
  return { ...logger, error: (message, options) => isCut(options?.error) || logger.error(message, options) };
}

/**
 * Starts the page's development server, and a loopback relay that it offers at /relay. Going through the
 * page's own address means that a room's link works for whoever can open the page.
 */
export async function startGameServer({ host = "127.0.0.1", port } = {}) {
  const relay = await startRelay({ port: 0 });
  let vite;
  const close = () => Promise.all([vite?.close(), relay.close()]);
  try {
    vite = await createServer({
      root: fileURLToPath(new URL(".", import.meta.url)),
      customLogger: quietLogger(),
      // With a cache from an earlier build of the library, Vite may reload the page in mid-game.
      optimizeDeps: { force: true },
      server: { host, port, proxy: relayProxy(relay) },
    });
    await vite.listen();
  } catch (error) {
    await close();
    throw error;
  }
  const { local, network } = vite.resolvedUrls;
  return { urls: [...local, ...network], relay, close };
}
