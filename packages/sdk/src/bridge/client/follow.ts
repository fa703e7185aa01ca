import { FieldmeshError } from '@fieldmesh/core'
import type { FeedChange, FollowOptions } from '@fieldmesh/store'
import type { Channel } from '../channel.ts'
import type { Pull } from '../host/streams.ts'

/** Not a generator, whose `return` would wait for the next change before it took effect. */
export function followFrom(
  channel: Channel,
  { signal, ...options }: FollowOptions = {},
): AsyncIterator<FeedChange, undefined> {
  const pull = channel.call<Pull>('follow', options)
  let isLeft = false
  const leave = (): IteratorReturnResult<undefined> => {
    if (!isLeft) pull.then(({ stop }) => channel.tell(stop)).catch(() => {})
    isLeft = true
    signal?.removeEventListener('abort', leave)
    return { done: true, value: undefined }
  }
  signal?.addEventListener('abort', leave)
  if (signal?.aborted) leave()
  const nextChange = async (): Promise<FeedChange | undefined> => {
    try {
      const { next } = await pull
      return isLeft ? undefined : (await channel.call<FeedChange[]>(next))[0]
    } catch (error) {
      if (isLeft || channel.closed.aborted) return undefined
      leave()
      throw error
    }
  }
  return {
    async next() {
      const value = await nextChange()
      if (signal?.aborted) throw new FieldmeshError('CANCELLED', 'follow was cancelled.', { cause: signal.reason })
      return value ? { value } : leave()
    },
    return: async () => leave(),
  }
}
