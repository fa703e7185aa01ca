import type { Database } from './api/database.ts'

/** Where a database keeps the function behind `actingAs`. */
export const ACTING_AS: unique symbol = Symbol.for('fieldmesh.acting-as')

/**
 * The same database, with its writes recorded in history as this actor's. A relay uses it for each client, because a
 * transaction for each request would keep concurrent requests from sharing a batch.
 */
export function actingAs(db: Database, actor: string): Database {
  return (db as Database & { [ACTING_AS](actor: string): Database })[ACTING_AS](actor)
}
