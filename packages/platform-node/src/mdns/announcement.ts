import { ANNOUNCE_EVERY_MS } from '@fieldmesh/core'
import type { ResponseOutgoingPacket, ResponsePacket } from 'multicast-dns'

export const SERVICE = '_fieldmesh._tcp.local'
export const TTL_SECONDS = (4 * ANNOUNCE_EVERY_MS) / 1000

export interface Announcement {
  readonly id: string
  readonly tag: string
  readonly port: number
  /** 0 says that the device is leaving. */
  readonly ttl: number
}

/** An ordinary DNS-SD answer, so that standard tools can show it. It names neither the device nor its mesh. */
export function toPacket({ id, tag, port, ttl }: Announcement, address: string): ResponseOutgoingPacket {
  const name = `${id}.${SERVICE}`
  const target = `${id}.local`
  return {
    answers: [
      { type: 'PTR', name: SERVICE, ttl, data: name },
      { type: 'SRV', name, ttl, data: { port, target } },
      { type: 'TXT', name, ttl, data: [`id=${id}`, `tag=${tag}`] },
      { type: 'A', name: target, ttl, data: address },
    ],
  }
}

/** `undefined` for any of the other packets that a network carries. */
export function fromPacket({ answers }: ResponsePacket): Announcement | undefined {
  const service = answers.find((answer) => answer.type === 'SRV' && answer.name.endsWith(`.${SERVICE}`))
  const text = answers.find((answer) => answer.type === 'TXT' && answer.name === service?.name)
  if (service?.type !== 'SRV' || text?.type !== 'TXT') return undefined
  const entries = [text.data].flat().map(String)
  const [id, tag] = ['id=', 'tag='].map((key) => entries.find((entry) => entry.startsWith(key))?.slice(key.length))
  return id && tag ? { id, tag, port: service.data.port, ttl: service.ttl ?? 0 } : undefined
}
