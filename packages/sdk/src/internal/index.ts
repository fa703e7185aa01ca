// For the relay and the command line, and not for users, who get the bridge with fewer rights as fieldmesh/electron.

export { isLanAllowed } from '@fieldmesh/platform-node'
export { actingAs } from '../acting.ts'
export { connectTo } from '../bridge/client/connect.ts'
export { serveTo } from '../bridge/host/serve.ts'
export type { Port } from '../bridge/port.ts'
export type { OwnedDatabase } from '../bridge/remote-database.ts'
export { type PlacedEvent, RESUME_EVENTS, type ResumeEvents } from '../resumed-events.ts'
