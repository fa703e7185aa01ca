import { type Cell, compareKeys, compareRanks, type DocumentState, Kind } from '../cells/cell.ts'
import { malformed } from '../errors.ts'
import { MAX_GENERATION } from '../limits.ts'
import { checkTextUpdate } from '../text/check-text.ts'
import { isReservedField, isSchemaVersion } from '../values/document.ts'
import { isMap } from '../values/value.ts'
import { decodeRecord } from './record.ts'

/** No exact sum of finite floats has more parts than a float has exponents. */
const MAX_TOTAL_PARTS = 2100

/**
 * Decodes a record from outside, and accepts it only if this device could have made those very bytes. It can then be
 * stored as it came, and its digest is that of its state.
 */
export function checkRecord(record: Uint8Array): DocumentState {
  const state = decodeRecord(record)
  if (state.generation > MAX_GENERATION) throw malformed('the generation is too high')
  if (state.generation === 0 && state.cells.length === 0) throw malformed('the record is empty')
  let previous: Cell | undefined
  for (const cell of state.cells) {
    if (!isPossible(cell)) throw malformed('a cell is of no known form')
    if (previous && !follows(previous, cell)) throw malformed('cells are repeated or out of order')
    if (cell.kind === Kind.text) checkTextUpdate(cell.value as Uint8Array)
    previous = cell
  }
  return state
}

function follows(previous: Cell, cell: Cell): boolean {
  const order = compareKeys(previous, cell)
  return order === 0 ? compareRanks(previous, cell) > 0 && previous.version < cell.version : order < 0
}

function isPossible({ path, kind, version, removed, mirror, value }: Cell): boolean {
  if (!isSchemaVersion(version) || isReservedField(path[0])) return false
  const atRoot = path.length === 0
  switch (kind) {
    case Kind.register:
      return isMap(value) ? Object.keys(value).length === 0 : !atRoot
    case Kind.total:
    case Kind.base:
      return (
        !atRoot &&
        Array.isArray(value) &&
        value.length <= MAX_TOTAL_PARTS &&
        value.every((part) => typeof part === 'number')
      )
    case Kind.touch:
      return atRoot
    case Kind.deletion:
      return atRoot && !removed
    case Kind.text:
      return !atRoot && !mirror && value instanceof Uint8Array
    default:
      return false
  }
}
