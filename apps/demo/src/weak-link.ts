import { once } from 'node:events'
import { type AddressInfo, connect, createServer, type Socket } from 'node:net'
import { setTimeout } from 'node:timers/promises'

export interface LinkQuality {
  /** The speed each way, in kilobits a second. By default there is no limit. */
  readonly kbits?: number
  readonly roundTripMs?: number
  /** Each connection is cut, with no goodbye, once this many bytes have crossed it, counting both ways. */
  readonly cutAfterBytes?: number
}

export interface WeakLink {
  /** Dial this in place of the target. */
  readonly address: string
  readonly carried: { connections: number; bytes: number }
  /** Cuts the connections that are open, and takes no more. */
  close(): void
}

const PACKET_BYTES = 1400

/** A loopback proxy that stands in for a poor network. Like a real modem, it queues whatever it is given. */
export async function weakLink(target: string, quality: LinkQuality = {}): Promise<WeakLink> {
  const carried = { connections: 0, bytes: 0 }
  const sockets = new Set<Socket>()
  const server = createServer({ noDelay: true, allowHalfOpen: true }, (near) => {
    const port = Number(/\d+$/.exec(target))
    const far = connect({ host: '127.0.0.1', port, noDelay: true, allowHalfOpen: true })
    let bytesLeft = quality.cutAfterBytes ?? Number.POSITIVE_INFINITY
    carried.connections++
    for (const [from, to] of [
      [near, far],
      [far, near],
    ] as const) {
      sockets.add(from.on('close', () => sockets.delete(from)))
      delay(from, quality, (packet) => {
        const passed = packet?.subarray(0, bytesLeft)
        if (!to.writable) return
        if (!passed) return void to.destroySoon()
        bytesLeft -= passed.length
        carried.bytes += passed.length
        to.write(passed)
        if (bytesLeft === 0) for (const socket of [near, far]) socket.destroySoon()
      })
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return {
    address: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    carried,
    close() {
      server.close()
      for (const socket of sockets) socket.destroy()
    },
  }
}

/** Hands over each packet at the moment when it would reach the other end, and `undefined` when the sender has closed. */
function delay(
  from: Socket,
  { kbits = Number.POSITIVE_INFINITY, roundTripMs = 0 }: LinkQuality,
  arrive: (packet: Buffer | undefined) => void,
): void {
  let busyUntilMs = 0
  let arrived = Promise.resolve()
  const send = (packet?: Buffer): void => {
    busyUntilMs = Math.max(busyUntilMs, performance.now()) + (8 * (packet?.length ?? 0)) / kbits
    const dueMs = busyUntilMs + roundTripMs / 2
    arrived = arrived.then(async () => {
      if (dueMs > performance.now()) await setTimeout(dueMs - performance.now(), undefined, { ref: false })
      arrive(packet)
    })
  }
  from.on('data', (bytes: Buffer) => {
    for (let at = 0; at < bytes.length; at += PACKET_BYTES) send(bytes.subarray(at, at + PACKET_BYTES))
  })
  for (const event of ['end', 'error']) from.on(event, () => send())
}
