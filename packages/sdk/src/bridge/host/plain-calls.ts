import type { Limits } from '@fieldmesh/core'
import { COLLECTION_CALLS, type Controls, DATABASE_CALLS, type Target } from '../calls.ts'
import type { Right } from '../permissions.ts'
import type { Session } from './session.ts'

/** A transaction holds up every other write, so a window that hangs in one must not hold it for ever. */
const TRANSACTION_TIMEOUT_MS = 10_000

function rightOf(table: Record<string, Right>, name: string): Right | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined
}

function invoke(owner: object, name: string, args: unknown[]): unknown {
  return Reflect.apply(Reflect.get(owner, name), owner, args)
}

export function callCollection(
  session: Session,
  target: Target,
  name: string,
  args: unknown[],
  controls?: Controls,
): Promise<unknown> {
  session.gate.check(rightOf(COLLECTION_CALLS, name), target.collection, args[1])
  return session.controlled(args, controls, (given) => invoke(session.collection(target), name, given))
}

export async function callDatabase(
  session: Session,
  dotted: string,
  args: unknown[],
  controls?: Controls,
): Promise<unknown> {
  const { db, gate } = session
  const right = rightOf(DATABASE_CALLS, dotted)
  gate.check(right, right === 'read' || right === 'write' ? String(args[0]) : undefined)
  if (dotted === 'collections') return (await db.collections()).filter(({ name }) => gate.allows('read', name))
  if (dotted === 'presence.set') return setPresence(session, args[0] as object | null)
  const [first = '', second] = dotted.split('.')
  const allowed = dotted === 'changes' ? [gate.readingChanges(args[0] as object)] : args
  return session.controlled(allowed, controls, (given) =>
    second ? invoke(Reflect.get(db, first), second, given) : invoke(db, first, given),
  )
}

/** For each database, the window whose state is on show. */
const present = new WeakMap<object, Session>()

/** A window that crashes cannot take its state back itself. */
function setPresence(session: Session, state: object | null): void {
  const { db, channel } = session
  db.presence.set(state)
  present.set(db, session)
  channel.closed.onabort = () => present.get(db) === session && db.presence.set(null)
}

export function runTransaction(
  session: Session,
  work: number,
  options: object | undefined,
  controls?: Controls,
): Promise<void> {
  const { db, channel, transactions } = session
  session.gate.check('transaction')
  const run = ([limits]: (Limits | undefined)[]): Promise<void> =>
    db.transaction(
      (tx) => {
        transactions.set(work, tx)
        return channel.call<void>(work)
      },
      { ...limits, timeout: limits?.timeout ?? TRANSACTION_TIMEOUT_MS },
    )
  return session.controlled([options], controls, run).finally(() => transactions.delete(work))
}
