import type { Delta, FieldmeshError, Warning } from '@fieldmesh/core'
import { shorten } from '../wire/frames.ts'

/** Why a pushed document was not stored. */
export interface Refusal {
  readonly code: string
  readonly message: string
}

export function refusedHere(peer: string, delta: Delta, error: FieldmeshError): Warning {
  return { ...warningOf(peer, delta, error, `A document from ${JSON.stringify(peer)} was refused`), error }
}

export function refusedByPeer(peer: string, delta: Delta, refusal: Refusal): Warning {
  return warningOf(peer, delta, refusal, `${JSON.stringify(peer)} refused a document`)
}

function warningOf(peer: string, { collection }: Delta, { code, message }: Refusal, event: string): Warning {
  return {
    code: code === 'UNAUTHORIZED' ? 'REFUSED' : 'INVALID_DOCUMENT',
    message: shorten(`${event} in ${JSON.stringify(collection)} (${message.replace(/\.$/, '')}). The link carries on.`),
    peer,
    collection,
  }
}
