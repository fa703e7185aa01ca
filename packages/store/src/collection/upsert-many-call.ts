import {
  BOOLEAN,
  type Clock,
  checkOptions,
  describe,
  FieldmeshError,
  LONG_CALL_RULES,
  type OptionRule,
  Pace,
} from '@fieldmesh/core'
import type { Collection } from '../api/collection.ts'
import type { UpsertResult } from '../api/options.ts'
import type { Scope } from '../commit/scope.ts'
import type { Editor } from '../editing/editor.ts'
import { documentArgument, type Identified } from './arguments.ts'

const NAMES: OptionRule = [
  'an array of field names',
  (value) => Array.isArray(value) && value.every((name) => typeof name === 'string'),
]

export function upsertManyCall(
  name: string,
  scope: Scope,
  editor: Editor,
  clock: Clock,
  newId: () => string,
): Collection['upsertMany'] {
  return async (inputs, options = {}) => {
    checkOptions('upsertMany', options, { clear: NAMES, dryRun: BOOLEAN, ...LONG_CALL_RULES })
    if (!Array.isArray(inputs))
      throw new FieldmeshError('INVALID_VALUE', `upsertMany takes an array, but got ${describe(inputs)}.`)
    editor.checkRights(name)
    const { clear, dryRun, onProgress } = options
    const pace = new Pace('upsertMany', options, clock)
    const result: UpsertResult = { inserted: 0, updated: 0, unchanged: 0, refused: [] }
    const refuse = (position: number, error: unknown): void => {
      if (!dryRun || !(error instanceof FieldmeshError)) throw error
      result.refused.push({ position, code: error.code, message: error.message })
    }
    const documents = Array.from(inputs).flatMap((input, position): { position: number; document: Identified }[] => {
      try {
        return [{ position, document: documentArgument(name, newId, input, false, dryRun ? undefined : position) }]
      } catch (error) {
        refuse(position, error)
        return []
      }
    })

    await pace.write(scope, async (batch) => {
      const undo = batch.savepoint()
      const writing = editor.begin(batch)
      const upsert = ({ position, document }: (typeof documents)[number]): void => {
        try {
          let isNew = false
          const { changed } = writing.write(name, document.id, (writer) => {
            isNew = writer.upsert(document, clear)
          })
          result[isNew ? 'inserted' : changed ? 'updated' : 'unchanged']++
        } catch (error) {
          refuse(position, error)
        }
      }
      await pace.each(documents, upsert, (done) => onProgress?.({ done, total: documents.length }))
      if (dryRun) undo()
    })
    result.refused.sort((a, b) => a.position - b.position)
    return result
  }
}
