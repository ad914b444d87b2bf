export { dataChannelTransport, type DataChannelLike } from "../../engine/net/transport/data-channel.js";
export { findRelays, type FoundRelay } from "../../engine/net/session/find-relays.js";
export { createRoom, joinRoom } from "../../engine/net/session/join.js";
export type { SequencerLimits } from "../../engine/net/sequencer/limits.js";
export { listRooms } from "../../engine/net/session/list-rooms.js";
export {
  createMemoryNetwork,
  type LineOptions,
  type MemoryLine,
  type MemoryNetwork,
  type MemoryNetworkOptions,
} from "../../engine/net/transport/memory-network.js";
export {
  createSequencer,
  type Sequencer,
  type SequencerOptions,
} from "../../engine/net/sequencer/sequencer.js";
export type { Connector, Transport, TransportListener } from "../../engine/net/transport/transport.js";
export type {
  CreateRoomOptions,
  Desync,
  DesyncReport,
  Endpoint,
  JoinRoomOptions,
  Peer,
  Role,
  RoomInfo,
  RoomSettings,
  SequencerEvent,
  Session,
  SessionEvents,
  SessionOptions,
  SessionState,
  SessionStats,
} from "../../engine/net/types.js";
export { webSocketTransport, type WebSocketLike } from "../../engine/net/transport/websocket.js";
export { PROTOCOL_VERSION } from "../../engine/net/protocol/wire.js";
