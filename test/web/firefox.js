// Starts Firefox, for tests and benchmarks. Playwright drives only builds of its own, so this takes Puppeteer.
import { once } from "node:events";
import { createServer } from "node:net";
import puppeteer from "puppeteer-core";
import { findOnPath } from "./browser.js";

/** The Firefox of FIREFOX_PATH, or the first on the PATH, if there is one. */
export const findFirefox = () => process.env.FIREFOX_PATH ?? findOnPath(["firefox-esr", "firefox"]);

/**
 * Starts that Firefox, cut off from all but the loopback interface: whatever else it asks for, by name or by
 * address, goes to a proxy that hangs up.
 */
export async function launchFirefox() {
  const executablePath = findFirefox();
  if (!executablePath) throw new Error("found no Firefox: install it, or set FIREFOX_PATH");
  const proxy = createServer((socket) => socket.destroy()).unref();
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const { address, port } = proxy.address();
  return puppeteer.launch({
    browser: "firefox",
    executablePath,
    // With this, Firefox aborts rather than connect to any other machine.
    env: { ...process.env, MOZ_DISABLE_NONLOCAL_CONNECTIONS: "1" },
    extraPrefsFirefox: {
      "network.proxy.type": 1,
      "network.proxy.http": address,
      "network.proxy.http_port": port,
      "network.proxy.ssl": address,
      "network.proxy.ssl_port": port,
      "network.proxy.allow_bypass": false,
      "network.proxy.failover_direct": false,
      // No name is looked up, by the system or over HTTPS.
      "network.dns.forceResolve": address,
      "network.dns.native_https_query": false,
      "network.trr.mode": 5,
    },
  });
}
