export { recordToFile, writeFileAtomic, type FileRecorder } from "./files.js";
export { relayConnector } from "./relay-connector.js";
export { startRelay, type Relay, type RelayOptions } from "./relay.js";
export { tcpTransport } from "./tcp.js";
