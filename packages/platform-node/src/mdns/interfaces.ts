import { BlockList } from 'node:net'
import { networkInterfaces } from 'node:os'

export interface LocalInterface {
  readonly address: string
  readonly cidr: string
}

/** Every IPv4 address that is up, link-local ones included: a bare switch gives out no others. */
export function localInterfaces(): LocalInterface[] {
  try {
    return Object.values(networkInterfaces())
      .flatMap((addresses) => addresses ?? [])
      .flatMap(({ family, address, cidr }) => (family === 'IPv4' ? { address, cidr: cidr ?? `${address}/32` } : []))
  } catch {
    // Some sandboxes refuse to list them, which is the same as having no network.
    return []
  }
}

export function isOnSubnet({ address, cidr }: LocalInterface, other: string): boolean {
  const subnet = new BlockList()
  subnet.addSubnet(address, Number(cidr.split('/')[1]))
  return subnet.check(other)
}
