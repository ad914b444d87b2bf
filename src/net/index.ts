export { dataChannelTransport, type DataChannelLike } from "./data-channel.js";
export { createRoom, joinRoom } from "./join.js";
export type { SequencerLimits } from "./limits.js";
export { listRooms } from "./list-rooms.js";
export {
  createMemoryNetwork,
  type LineOptions,
  type MemoryLine,
  type MemoryNetwork,
  type MemoryNetworkOptions,
} from "./memory-network.js";
export { createSequencer, type Sequencer, type SequencerOptions } from "./sequencer.js";
export type { Connector, Transport, TransportListener } from "./transport.js";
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
} from "./types.js";
export { webSocketTransport, type WebSocketLike } from "./websocket.js";
export { PROTOCOL_VERSION } from "./wire.js";
