import {
  BOOLEAN,
  type Collections,
  checkArgument,
  checkCollectionName,
  checkOptions,
  FieldmeshError,
  type Fields,
  MOMENT,
  type OptionRule,
  SEED_BYTES,
  TEXT,
} from '@fieldmesh/core'
import { createInvite, type Replicator } from '@fieldmesh/replication'
import { putSigned, readSigned, type Store } from '@fieldmesh/store'
import type { Access, Invite, InviteOptions } from './api/access.ts'

const COLLECTIONS: OptionRule = [
  `an array of collections' names, or '*'`,
  (value) => value === '*' || Array.isArray(value),
]
const INVITE_ID: OptionRule = [
  'the id of an invite, from invite() or list()',
  (value) => /^[0-9a-f]{32}$/.test(String(value)),
]

type Terms = Pick<Invite, 'name' | 'read' | 'write' | 'expires' | 'createdAt'>

export function accessCalls(
  store: Pick<Store, 'scope' | 'writers' | 'membership' | 'systemCollection' | 'environment' | 'crypto'>,
  replicator: Replicator,
): Access {
  const { environment, crypto } = store
  return {
    async invite(options) {
      const { name, read, write, expires } = termsOf(options)
      const authority = replicator.authority('invite')
      const expiresMs = expires && Math.max(0, expires.getTime())
      const invite = createInvite(crypto, authority, environment.randomBytes(SEED_BYTES), {
        name,
        read,
        write,
        expiresMs,
      })
      const record = { name, read, write, createdAt: new Date(environment.now()), ...(expires && { expires }) }
      await putSigned(store, '$invite', invite.id, record as Fields, authority)
      return invite
    },

    async revoke(id, options = {}) {
      checkArgument('revoke', 'id', id, INVITE_ID)
      checkOptions('revoke', options, { force: BOOLEAN })
      const authority = replicator.authority('revoke')
      if (await store.systemCollection('$revocation').get(id)) return
      if (!options.force && !(await store.systemCollection('$invite').get(id))) {
        const advice = 'Take one from list(), or pass force: true if it was made on a device that has not synced since.'
        throw new FieldmeshError('NOT_FOUND', `No known invite has the id ${id}. ${advice}`)
      }
      await putSigned(store, '$revocation', id, new Date(environment.now()), authority)
    },

    mayWrite: (collection) => store.membership.mayWrite(checkCollectionName(collection)),

    async list() {
      const revocations = await readSigned(store, '$revocation')
      return Array.from(await readSigned(store, '$invite'), ([id, content]): Invite => {
        const { name, read, write, expires, createdAt } = content as unknown as Terms
        return {
          id,
          name,
          read,
          write,
          expires,
          createdAt,
          revoked: revocations.has(id),
          revokedAt: revocations.get(id) as Date | undefined,
        }
      }).sort((a, b) => Number(a.createdAt) - Number(b.createdAt))
    },
  }
}

function termsOf(options: InviteOptions): Omit<Terms, 'createdAt'> {
  checkOptions('invite', options, { name: TEXT, read: COLLECTIONS, write: COLLECTIONS, expires: MOMENT })
  checkArgument('invite', 'name', options?.name, TEXT)
  const { name, read = options.write ?? '*', write = options.read ? [] : '*', expires } = options
  const checked = (names: Collections): Collections =>
    names.includes('*') ? '*' : [...new Set(names)].map(checkCollectionName)
  return {
    name,
    read: checked(read),
    write: checked(write),
    expires: expires === undefined ? undefined : new Date(expires),
  }
}
