import {
  type Cell,
  compareStamps,
  type DocumentState,
  type Id,
  isFields,
  isMarker,
  isSchemaVersion,
  isTextCell,
  Kind,
  remnantsIn,
  type SubscriberView,
  type Value,
  versionOf,
} from '@fieldmesh/core'
import { Chain } from '../layout/chain.ts'
import { type DeriveStage, stagesFor } from '../layout/stages.ts'
import { stampToCompute } from '../migration/derive.ts'
import { migrateCells } from '../migration/migrate-cells.ts'
import { isLiveRegister } from '../migration/migrated.ts'
import type { Outcome } from '../steps/array-items.ts'
import { SchemalessView } from './schemaless-view.ts'

/**
 * Rebuilds a subscriber's view from the description that it sent, so that a peer can tell which documents match its
 * filter. Gives `undefined` if the description cannot be read, as may happen with one from a later release.
 */
export function subscriberViewOf(data: Value): SubscriberView | undefined {
  if (!isFields(data)) return undefined
  if (Array.isArray(data.published)) {
    const chains = data.published.map((chain) => Chain.fromData(chain))
    return chains.every((chain) => chain !== undefined) ? withoutDefinition(chains) : undefined
  }
  const chain = Chain.fromData(data.chain)
  return chain && isSchemaVersion(data.floor)
    ? withDefinition(chain, data.floor, data.acceptsOlder === true, data.hidesRemnants === true)
    : undefined
}

/** A subscriber without a definition has no `derive` functions, so its peer can read exactly as it does. */
function withoutDefinition(chains: readonly Chain[]): SubscriberView {
  const view = new SchemalessView(chains)
  return {
    read: (id, state) => [view.read(id, state)].flatMap((reading) => (reading ? { ...reading, isUnsure: false } : [])),
    isComputed: () => false,
    floor: 0,
    plainKeyOf: view.description.plainKeyOf,
  }
}

/** The peer lacks this subscriber's `derive` functions, so a reading is unsure if it depends on one of them. */
function withDefinition(chain: Chain, floor: number, acceptsOlder: boolean, hidesRemnants: boolean): SubscriberView {
  const readCells = (id: Id, stored: readonly Cell[]): ReturnType<SubscriberView['read']> => {
    if (stored.length === 0) return []
    const shape = chain.shapeAt(acceptsOlder ? Math.min(chain.version, versionOf(stored)) : chain.version)
    const { cells } = migrateCells(stored, shape)
    const inArrays: Outcome = {}
    const named = shape.layout.named(cells)
    const withRemnants = hidesRemnants ? remnantsIn(named).flatMap((path) => path.slice(0, 1)) : []
    const document = shape.layout.read(id, named, Math.max(shape.version, versionOf(stored)), inArrays)
    return [
      {
        document,
        withRemnants,
        isUnsure:
          inArrays.stuckAt !== undefined ||
          [...stagesFor(shape.stages, () => cells)].some((stage) => stage.type === 'derive' && !isStored(stage, cells)),
      },
    ]
  }
  return {
    read(id: Id, { cells }: DocumentState) {
      const shown = cells.filter(({ version }) => version >= floor)
      // The second reading is what the subscriber would see if it released the rejected edits.
      return [...readCells(id, shown), ...(shown.length < cells.length ? readCells(id, cells) : [])]
    },
    isComputed: (name) => chain.derives(name),
    floor,
    plainKeyOf: (name) => chain.plainKeyOf(name, acceptsOlder),
  }
}

/**
 * Whether the stored outputs are certain to be what the step would compute. An output has the stamp of its newest
 * input, which does not tell what the other inputs were at the time. So it is trusted only if all inputs come from one
 * write.
 */
function isStored(stage: DeriveStage, cells: readonly Cell[]): boolean {
  const { inputs, outputs } = stage
  const given = inputs.flatMap((field) => field.cellsIn(cells))
  const stamp = stampToCompute(stage, cells, given)
  if (!stamp) return true
  const isOfThatWrite = (cell: Cell): boolean => isLiveRegister(cell) && compareStamps(cell.stamp, stamp) === 0
  const isNewer = (cell: Cell): boolean => cell.kind === Kind.register && compareStamps(cell.stamp, stamp) > 0
  return outputs.every((field) => {
    const own = field.cellsIn(cells)
    const root = field.rootIn(own)
    if (!root) return false
    // An object is computed again even if it was stored later than its inputs.
    if (isNewer(root)) return !isMarker(root)
    const fromStep = own.filter((cell) => isTextCell(cell) || (cell.kind === Kind.register && !isNewer(cell)))
    return given.every(isOfThatWrite) && fromStep.every(isOfThatWrite)
  })
}
