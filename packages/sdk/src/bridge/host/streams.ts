import { type AttachmentToken, GROWING, type Growth, type Warning } from '@fieldmesh/core'
import type { Doc, ResultChanges, RetainOptions } from '@fieldmesh/store'
import type { Events } from '../../events.ts'
import type { Controls, ResultPatch, Target } from '../calls.ts'
import { type Handle, toPlain } from '../channel.ts'
import type { Session } from './session.ts'

const BATCH = 100

/** The next result waits for the window to have taken this one, so a slow window costs no memory. */
export function observe(session: Session, target: Target, filter: never, options: object, listener: Handle): Handle {
  session.gate.check('read', target.collection, options)
  let raise: number | undefined
  let before = new Map<unknown, number>()
  const send = (
    docs: Doc[],
    { added, changed, moved, removed }: ResultChanges<Doc>,
    growth?: Growth,
  ): Promise<unknown> => {
    raise ??= growth && session.channel.lend(growth.raise)
    const now = new Map<unknown, number>(docs.map((doc, at) => [doc, at]))
    const positions = (list: Doc[], result = now): number[] => list.map((doc) => result.get(doc) as number)
    const patch: ResultPatch = {
      docs: docs.map((doc) => before.get(doc) ?? doc),
      changes: {
        added: positions(added),
        changed: positions(changed),
        moved: positions(moved),
        removed: positions(removed, before),
      },
      ...(growth && { growth: { limit: growth.limit, raise: raise as number } }),
    }
    before = now
    return session.channel.call(listener, patch).catch(() => {})
  }
  const stop = session.collection(target).observe(filter, options, send)
  return session.lendStop(() => {
    session.channel.takeBack(raise)
    stop()
  })
}

/** The option is a symbol, and so cannot cross the port itself. */
export function observeGrowing(
  session: Session,
  target: Target,
  filter: never,
  options: object,
  listener: Handle,
): Handle {
  return observe(session, target, filter, { ...options, [GROWING]: true }, listener)
}

export function forwardEvents(session: Session, name: keyof Events, listener: Handle): Handle {
  const { db, channel, gate } = session
  const forward = (event: object): void => {
    const { collection, error } = event as Partial<Warning>
    // A window that cannot read the collection at fault must still be able to tell its user to upgrade.
    if (collection !== undefined && !name.startsWith('upgrade') && !gate.allows('read', collection)) return
    channel.tell(listener, name === 'warning' && error ? { ...event, error: toPlain(error) } : event)
  }
  return session.lendStop(db.on(name, forward))
}

export function subscribe(session: Session, collection: string, filter: object, options?: object): Handle {
  session.gate.check('read', collection)
  return session.lendStop(session.db.sync.subscribe(collection, filter, options))
}

/** It evicts, and so takes the same right as `evict`. */
export function retain(session: Session, collection: string, options: RetainOptions): Handle {
  session.gate.check('write', collection)
  return session.lendStop(session.db.sync.retain(collection, options))
}

export function iterate(session: Session, target: Target, filter: never, options: never): Pull {
  session.gate.check('read', target.collection, options)
  return lendItems(session, session.collection(target).iterate(filter, options), BATCH)
}

/** One at a time, since the next may be long in coming. */
export function follow(session: Session, options: object): Pull {
  return lendItems(session, session.db.follow(session.gate.readingChanges(options)), 1)
}

export interface Pull {
  /** Gives the next few items, or none at the end. */
  readonly next: Handle
  readonly stop: Handle
}

function lendItems(session: Session, items: AsyncIterable<unknown>, most: number): Pull {
  const iterator = items[Symbol.asyncIterator]()
  const next = session.channel.lend(async () => {
    const some: unknown[] = []
    while (some.length < most) {
      const { done, value } = await iterator.next()
      if (done) break
      some.push(value)
    }
    return some
  })
  const stop = session.lendStop(async () => {
    session.channel.takeBack(next)
    await iterator.return?.()
  })
  return { next, stop }
}

/** The bytes are pulled from the window. It cannot name a file. */
export function put(session: Session, next: Handle, options: object, controls: Controls): Promise<AttachmentToken> {
  session.gate.check('attachments')
  async function* pieces(): AsyncGenerator<Uint8Array> {
    for (
      let piece = await session.channel.call<Uint8Array | undefined>(next);
      piece !== undefined;
      piece = await session.channel.call(next)
    )
      yield piece
  }
  return session.controlled([options], controls, ([given]) => session.db.attachments.put(pieces(), given))
}

export async function fetchAttachment(
  session: Session,
  token: AttachmentToken,
  options: object,
  controls: Controls,
): Promise<object> {
  session.gate.check('attachments')
  const { size, metadata } = await session.controlled([options], controls, ([given]) =>
    session.db.attachments.fetch(token, given),
  )
  return { size, metadata }
}

export async function readAttachment(session: Session, token: AttachmentToken, range?: object): Promise<Pull> {
  session.gate.check('attachments')
  const stream = (await session.db.attachments.fetch(token, { timeout: 10_000 })).stream(range)
  async function* copies(): AsyncGenerator<Uint8Array> {
    // Cloning a view would carry the whole of the buffer behind it.
    for await (const piece of stream) yield new Uint8Array(piece)
  }
  return lendItems(session, copies(), 1)
}
