// The subcommand `serve`: runs a relay from its settings until a signal ends it.
import type { Command } from "commander";
import { LockstepError, messageOf } from "../../base/errors.js";
import { checkCertificate, type RelayCertificate } from "../../node/relay/certificate.js";
import type { Relay } from "../../node/relay/relay.js";
import { print } from "../progress.js";
import { createLog, type Log } from "./log.js";
import { relayOptionsOf, type Values } from "./settings.js";
import { addFlags, configure, describeConfiguration } from "./sources.js";

const MAX_PEM_BYTES = 1024 * 1024;

async function readCertificate(values: Values): Promise<RelayCertificate | undefined> {
  const { "tls-cert": certFile, "tls-key": keyFile } = values;
  if (certFile === undefined && keyFile === undefined) return undefined;
  if (certFile === undefined || keyFile === undefined) {
    throw new LockstepError("bad-argument", "tls-cert and tls-key must be given together");
  }
  const { readFileBounded } = await import("../../node/files.js");
  const [cert, key] = [certFile, keyFile].map((file) => readFileBounded(file, MAX_PEM_BYTES));
  try {
    return checkCertificate({ cert, key });
  } catch (error) {
    throw new LockstepError("bad-argument", `${certFile} and ${keyFile}: ${messageOf(error)}`);
  }
}

async function renewCertificate(relay: Relay, values: Values, log: Log): Promise<void> {
  try {
    relay.setCertificate((await readCertificate(values)) as RelayCertificate);
    log.tell("certificate", "read the certificate again");
  } catch (error) {
    log.warn(`the old certificate stays: ${messageOf(error)}`);
  }
}

function announce({ url, tcpUrl }: Relay, values: Values, log: Log): void {
  print(`listening on ${url}`);
  if (tcpUrl) print(`listening on ${tcpUrl}`);
  const isLocal = /^wss?:\/\/(127\.|\[::1\])/.test(url);
  if (!isLocal && url.startsWith("ws:")) {
    log.warn("other machines can reach this relay, and its traffic is not encrypted");
  }
  if (isLocal && values.advertise) log.warn("only this machine will find the relay; add --host 0.0.0.0");
}

async function serve({ printConfig }: { printConfig?: boolean }, command: Command): Promise<void> {
  const configuration = await configure(command, process.env);
  const { values, warnings } = configuration;
  const log = createLog(values);
  warnings.forEach(log.warn);
  if (printConfig) return describeConfiguration(configuration).forEach((line) => print(line));

  const { startRelay } = await import("../../node/relay/relay.js");
  const tls = await readCertificate(values);
  const relay = await startRelay({ ...relayOptionsOf(values), tls, onEvent: log.event });
  // Once a handler has run, the same signal again ends the process at once.
  const stopped = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  if (tls) process.on("SIGHUP", () => void renewCertificate(relay, values, log));
  announce(relay, values, log);
  await stopped;
  await relay.close();
}

/** Adds `serve`. */
export function register(program: Command): void {
  addFlags(
    program.command("serve").description("run a relay for network games, until interrupted").action(serve),
  );
}
