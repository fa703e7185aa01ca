import {
  type Cell,
  compareStamps,
  type DocumentState,
  type Id,
  isFields,
  isSchemaVersion,
  isTextCell,
  Kind,
  readDocument,
  type SubscriberView,
  type Value,
  versionOf,
} from '@fieldmesh/core'
import { Chain, type DeriveStage } from '../layout/chain.ts'
import { isLiveRegister, migrateCells, newestWrite } from '../migration/migrate-cells.ts'
import { SchemalessView } from './schemaless-view.ts'

/** Makes a view from the `data` of its description. `undefined` if that cannot be read, as a later release's may not be. */
export function subscriberViewOf(data: Value): SubscriberView | undefined {
  if (!isFields(data)) return undefined
  if (Array.isArray(data.published)) {
    const chains = data.published.map((chain) => Chain.fromData(chain))
    return chains.every((chain) => chain !== undefined) ? withoutDefinition(chains) : undefined
  }
  const chain = Chain.fromData(data.chain)
  return chain && isSchemaVersion(data.floor)
    ? withDefinition(chain, data.floor, data.acceptsOlder === true)
    : undefined
}

/** Such a subscriber has no functions either, so it reads exactly as its peer does. */
function withoutDefinition(chains: readonly Chain[]): SubscriberView {
  const view = new SchemalessView(chains)
  return {
    read: (id, state) => [view.read(id, state)].flatMap((reading) => (reading ? { ...reading, isUnsure: false } : [])),
    isComputed: () => false,
  }
}

function withDefinition(chain: Chain, floor: number, acceptsOlder: boolean): SubscriberView {
  const readCells = (id: Id, stored: readonly Cell[]): ReturnType<SubscriberView['read']> => {
    if (stored.length === 0) return []
    const shape = chain.shapeAt(acceptsOlder ? Math.min(chain.version, versionOf(stored)) : chain.version)
    const { cells } = migrateCells(stored, shape)
    const document = readDocument(id, shape.layout.named(cells), Math.max(shape.version, versionOf(stored)))
    return [{ document, isUnsure: shape.stages.some((stage) => stage.type === 'derive' && !isStored(stage, cells)) }]
  }
  return {
    read(id: Id, { cells }: DocumentState) {
      const shown = cells.filter(({ version }) => version >= floor)
      // The second reading is what the subscriber would see if it released the rejected edits.
      return [...readCells(id, shown), ...(shown.length < cells.length ? readCells(id, cells) : [])]
    },
    isComputed: (name) => chain.derives(name),
  }
}

/**
 * Whether the stored outputs are surely what the step would give. An output has the stamp of its newest input, which
 * says nothing of the other inputs that its maker had. So it is trusted only if all the inputs come from one write.
 */
function isStored({ inputs, outputs }: DeriveStage, cells: readonly Cell[]): boolean {
  const given = inputs.flatMap((field) => field.cellsIn(cells))
  const stamp = newestWrite(given)
  if (!stamp) return true
  const isOfThatWrite = (cell: Cell): boolean => isLiveRegister(cell) && compareStamps(cell.stamp, stamp) === 0
  const isNewer = (cell: Cell): boolean => cell.kind === Kind.register && compareStamps(cell.stamp, stamp) > 0
  return outputs.every((field) => {
    const own = field.cellsIn(cells)
    const root = own.find(({ path, kind }) => kind === Kind.register && field.isKey(path))
    if (!root) return false
    if (isNewer(root)) return true
    const fromStep = own.filter((cell) => isTextCell(cell) || (cell.kind === Kind.register && !isNewer(cell)))
    return given.every(isOfThatWrite) && fromStep.every(isOfThatWrite)
  })
}
