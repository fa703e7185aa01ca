import type { StartTransport } from '@fieldmesh/core'
import { polyfillWithResolvers } from './with-resolvers.ts'

/** Importing libp2p takes about a second, which a program that never syncs does not pay. */
export const startLibp2p: StartTransport = async (options, accept) => {
  polyfillWithResolvers()
  const { startTransport } = await import('./transport.ts')
  return startTransport(options, accept)
}
