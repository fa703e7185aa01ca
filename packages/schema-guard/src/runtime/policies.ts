import { contentOf, type Environment, type Fields, isFields, type Signer } from '@fieldmesh/core'
import { type Policy, readPolicy } from '../upgrade/policy.ts'
import type { SystemRecords } from './host.ts'

type PolicyRecords = Pick<SystemRecords, 'follow' | 'putSigned'>

/** The operator's policy for each collection. Each is one record, which is signed with the mesh key and replicates. */
export class Policies {
  readonly #records: PolicyRecords
  readonly #clock: Pick<Environment, 'now'>
  readonly #known = new Map<string, { policy: Policy; setAt: Date | undefined }>()

  constructor(records: PolicyRecords, clock: Pick<Environment, 'now'>) {
    this.#records = records
    this.#clock = clock
  }

  /** Loads the policies and follows them. `onChange` is called for each one that is stored already, too. */
  watch(onChange: (collection: string, policy: Policy) => void): Promise<void> {
    return this.#records.follow('$policy', (record, previous) => {
      const collection = (record ?? previous)?._id
      if (typeof collection !== 'string') return
      const content = record && contentOf(record)
      const policy = readPolicy(content)
      const setAt = isFields(content) && content.setAt instanceof Date ? content.setAt : undefined
      this.#known.set(collection, { policy, setAt })
      onChange(collection, policy)
    })
  }

  of(collection: string): Policy {
    return this.#known.get(collection)?.policy ?? {}
  }

  /** When the policy was set, by the clock of the device that set it. */
  setAt(collection: string): Date | undefined {
    const time = this.#known.get(collection)?.setAt
    return time && new Date(time)
  }

  set(collection: string, policy: Policy, authority: Signer): Promise<void> {
    const content = { ...policy, setAt: new Date(this.#clock.now()) } as Fields
    return this.#records.putSigned('$policy', collection, content, authority)
  }
}
