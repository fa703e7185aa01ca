import { ACTOR, checkOptions, FieldmeshError, isPlainObject } from '@fieldmesh/core'
import { memoryDisk, nodeEnvironment } from '@fieldmesh/platform-node'
import { MemoryNetwork } from '@fieldmesh/replication'
import type { StorageBackend } from '@fieldmesh/store'
import type { Database } from '../api/database.ts'
import { assemble } from '../assemble.ts'
import { compileDefinitions, type Definitions } from '../definitions.ts'
import { createMeshKey } from '../mesh-key.ts'
import { nodePlatform } from '../node-platform.ts'

/** The wall clock of a test mesh. It stands still until it is moved. */
export interface TestClock {
  now(): number
  set(time: Date | number): void
  advance(ms: number): void
}

export interface TestDeviceOptions<Defined extends Definitions> {
  collections?: Defined
  /** As for `open`. */
  actor?: string
  /** How far this device's clock is ahead of the mesh's. */
  skewMs?: number
}

/** Devices in one process that run the real store and sync protocol, over memory. */
export interface TestMesh extends AsyncDisposable {
  readonly clock: TestClock
  /**
   * Opens a device, and starts its sync. It is linked to the others by the next `settle`. A name that was used before
   * restarts that device with all that it had stored, so other `collections` are an upgrade or a rollback.
   */
  device<const Defined extends Definitions = Record<never, never>>(
    name: string,
    options?: TestDeviceOptions<Defined>,
  ): Promise<Database<Defined>>
  /** Cuts every link between the groups. A device that is in no group is alone, so `partition()` parts them all. */
  partition(...groups: readonly (readonly string[])[]): void
  heal(): void
  /** Links all devices that can reach each other, and waits until nothing more would move. */
  settle(): Promise<void>
  close(): Promise<void>
}

interface Member {
  readonly disk: () => Promise<StorageBackend>
  db?: Database
}

const RULES = {
  collections: ['an object of defineCollection() results, by name', isPlainObject],
  actor: ACTOR,
  skewMs: ['a number of milliseconds', Number.isFinite],
} as const

/**
 * @example
 * await using mesh = createTestMesh()
 * const [old, current] = [await mesh.device('old', { collections: v1 }), await mesh.device('new', { collections: v2 })]
 * await old.collection('cars').insert({ colour: 'red' })
 * await mesh.settle()
 */
export function createTestMesh(): TestMesh {
  const key = createMeshKey()
  const network = new MemoryNetwork()
  const members = new Map<string, Member>()
  let canReach = (_from: string, _to: string): boolean => true
  let nowMs = Date.UTC(2030, 0, 1)

  const restrict = (rule: typeof canReach): void => {
    canReach = rule
    network.restrict(rule)
  }
  const running = (): [string, Database][] =>
    [...members].flatMap(([name, { db }]) =>
      db && db.sync.status().state !== 'stopped' ? [[name, db] as [string, Database]] : [],
    )
  const close = async (): Promise<void> =>
    void (await Promise.all(Array.from(members.values(), ({ db }) => db?.close())))

  return {
    clock: {
      now: () => nowMs,
      set(time) {
        nowMs = Number(time)
      },
      advance(ms) {
        nowMs += ms
      },
    },

    async device(name, options = {}) {
      checkOptions('device', options, RULES)
      const definitions = compileDefinitions(options.collections ?? {})
      const member = members.get(name) ?? { disk: await memoryDisk() }
      members.set(name, member)
      await member.db?.close()
      const environment = nodeEnvironment(() => nowMs + (options.skewMs ?? 0))
      member.db = await assemble({
        name,
        actor: options.actor,
        backend: await member.disk(),
        definitions,
        platform: nodePlatform,
        environment,
        startTransport: network.transportFor(name),
      })
      await member.db.sync.start({ key })
      return member.db as never
    },

    partition(...groups) {
      const unknown = groups.flat().find((name) => !members.has(name))
      if (unknown !== undefined) throw new FieldmeshError('INVALID_OPTION', `The test mesh has no device "${unknown}".`)
      restrict((from, to) => groups.some((group) => group.includes(from) && group.includes(to)))
    },

    heal: () => restrict(() => true),

    async settle() {
      // Links that were just cut must have noticed before any is counted on.
      await new Promise(setImmediate)
      const devices = running()
      const linked = new Set<Database>()
      for (const [at, [from, db]] of devices.entries()) {
        for (const [to, peer] of devices.slice(at + 1).filter(([other]) => canReach(from, other))) {
          await db.sync.connect(MemoryNetwork.addressOf(to))
          linked.add(db).add(peer)
        }
      }
      // Each pass carries a change at least one link further.
      for (let pass = 0; pass < linked.size; pass++) for (const db of linked) await db.sync.settled()
    },

    close,
    [Symbol.asyncDispose]: close,
  }
}
