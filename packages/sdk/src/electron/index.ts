import { BOOLEAN, checkOptions, type OptionRule } from '@fieldmesh/core'
import type { Database } from '../api/database.ts'
import { connectTo } from '../bridge/client/connect.ts'
import { type Served, serveTo } from '../bridge/host/serve.ts'
import type { Permissions } from '../bridge/permissions.ts'
import type { Port } from '../bridge/port.ts'
import type { RemoteDatabase } from '../bridge/remote-database.ts'
import type { Definitions } from '../definitions.ts'

export { FieldmeshError, fromJson, list, text, toJson } from '@fieldmesh/core'
export type { RemoteAttachment, RemoteAttachments } from '../bridge/remote-database.ts'
export type { Permissions, Port, RemoteDatabase, Served }

const NAMES: OptionRule = [`an array of collections' names, or '*'`, (value) => value === '*' || Array.isArray(value)]

/**
 * Lets the window at the other end of a port use the database, as far as `permissions` say.
 *
 * @example
 * const { port1, port2 } = new MessageChannelMain()
 * serve(db, port1, { write: ['jobs'], attachments: true })
 * window.webContents.postMessage('fieldmesh', null, [port2])
 */
export function serve(db: Database, port: Port, permissions: Permissions): Served {
  checkOptions('serve', permissions ?? null, { read: NAMES, write: NAMES, attachments: BOOLEAN, presence: BOOLEAN })
  return serveTo(db, port, permissions)
}

/**
 * The database at the other end of a port. Give the type of its `collections` to have them typed here too.
 *
 * @example
 * const db = await connect<typeof collections>(port)
 */
export async function connect<Defined extends Definitions = Record<never, never>>(
  port: Port,
): Promise<RemoteDatabase<Defined>> {
  return (await connectTo(port)) as unknown as RemoteDatabase<Defined>
}
