import {
  type AttachmentId,
  checkOptions,
  FieldmeshError,
  LONG_CALL_RULES,
  type Upstream,
  withDeadline,
} from '@fieldmesh/core'
import type { Replicator } from '@fieldmesh/replication'
import { checkToken, type Store } from '@fieldmesh/store'
import type { Attachments } from './api/attachments.ts'
import type { Platform } from './platform.ts'

export function attachmentCalls(
  store: Pick<Store, 'scope' | 'attachments' | 'environment'>,
  replicator: Replicator,
  upstream: Upstream | undefined,
  platform: Pick<Platform, 'withContent' | 'attachmentOf'>,
): Attachments {
  const { attachments, environment } = store
  return {
    async put(content, options) {
      const token = await platform.withContent(content, (pieces) => attachments.put(pieces, options))
      await upstream?.keep(token.$attachment as AttachmentId)
      replicator.attachments.fetches.lookAgain(token.$attachment as AttachmentId)
      return token
    },

    has: (token) => attachments.has(token),
    gc: (options) => attachments.gc(options),

    prefetch(rule) {
      store.scope.checkUsable()
      return replicator.attachments.prefetch(rule)
    },

    async fetch(input, options = {}) {
      checkOptions('fetch', options, LONG_CALL_RULES)
      const token = checkToken('fetch', input)
      const { onProgress } = options
      const fetching = withDeadline('fetch', options, environment, async (signal) => {
        const here = await attachments.open(token)
        if (here) onProgress?.({ received: here.size, total: here.size })
        else await replicator.attachments.fetches.fetch(token.$attachment, { signal, onProgress })
        const attachment = here ?? (await attachments.open(token))
        if (attachment) return platform.attachmentOf(attachment)
        throw new FieldmeshError('NOT_FOUND', `The attachment ${token.$attachment} was removed as it arrived.`)
      })
      return fetching.catch((error) => {
        if (!(error instanceof FieldmeshError) || error.code !== 'TIMEOUT') throw error
        const hasPeer = ['syncing', 'connected'].includes(replicator.status().state)
        const state = hasPeer ? 'What has arrived is kept for the next fetch.' : 'No peer is connected.'
        throw new FieldmeshError('TIMEOUT', `${error.message} ${state}`)
      })
    },
  }
}
