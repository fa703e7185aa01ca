import { FieldmeshError } from '@fieldmesh/core'
import { holdsKey } from '@fieldmesh/replication'
import { type Multiaddr, multiaddr } from '@multiformats/multiaddr'

const HOST_AND_PORT = /^(?:\[([\da-f:.]+)]|([\w-]+(?:\.[\w-]+)*\.?)):(\d{1,5})$/i

/** Takes `host:port` or a TCP multiaddr. Throws `INVALID_OPTION` for anything else. */
export function parseAddress(address: string): Multiaddr {
  try {
    const parsed = multiaddr(asMultiaddr(address.trim()))
    const [host, port] = parsed.getComponents()
    if (!holdsKey(address) && /^(ip4|ip6|dns[46]?)$/.test(host?.name ?? '') && port?.name === 'tcp') return parsed
  } catch {
    // Reported below, with an example.
  }
  // A key pasted in the wrong place must not reach a log.
  const shown = holdsKey(address) ? 'A key' : JSON.stringify(address)
  throw new FieldmeshError(
    'INVALID_OPTION',
    `${shown} is not an address. Give a host and port such as "192.168.1.20:4500", or a TCP multiaddr such as "/ip4/192.168.1.20/tcp/4500".`,
  )
}

function asMultiaddr(address: string): string {
  const [, inBrackets, host, port] = HOST_AND_PORT.exec(address) ?? []
  if (inBrackets) return `/ip6/${inBrackets}/tcp/${port}`
  if (!host) return address
  // Digits and dots alone are a mistyped IPv4 address, which should fail here and not be looked up as a name.
  return `/${/^[\d.]+$/.test(host) ? 'ip4' : 'dns'}/${host}/tcp/${port}`
}
