// One end of a plain libp2p stream, with the encryption and multiplexing that links have and nothing else.
import { noise } from '@chainsafe/libp2p-noise'
import { yamux } from '@chainsafe/libp2p-yamux'
import { tcp } from '@libp2p/tcp'
import { multiaddr } from '@multiformats/multiaddr'
import { createLibp2p, type Libp2p } from 'libp2p'
import { polyfillWithResolvers } from '../../packages/platform-node/src/libp2p/with-resolvers.ts'

const PIECE = new Uint8Array(256 * 1024)

polyfillWithResolvers()
export const node: Libp2p = await createLibp2p({
  addresses: { listen: ['/ip4/127.0.0.1/tcp/0'] },
  transports: [tcp()],
  connectionEncrypters: [noise()],
  streamMuxers: [yamux()],
})

export async function serve(bytes: number): Promise<string> {
  await node.handle('/bytes', async (stream) => {
    for (let sent = 0; sent < bytes; sent += PIECE.length) if (!stream.send(PIECE)) await stream.onDrain()
    await stream.close()
  })
  return String(node.getMultiaddrs()[0])
}

export async function downloadMs(address: string, bytes: number): Promise<number> {
  const stream = await node.dialProtocol(multiaddr(address), '/bytes')
  const startMs = performance.now()
  let received = 0
  for await (const piece of stream) received += piece.byteLength
  if (received < bytes) throw new Error(`Only ${received} bytes came.`)
  return performance.now() - startMs
}
