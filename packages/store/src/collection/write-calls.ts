import {
  BOOLEAN,
  checkOptions,
  compileFilter,
  describe,
  FieldmeshError,
  type Id,
  LONG_CALL_RULES,
  nameDocument,
  naming,
  parseUpdate,
  refuseOptions,
  UPDATE_RULES,
} from '@fieldmesh/core'
import type { Collection } from '../api/collection.ts'
import type { Scope } from '../commit/scope.ts'
import type { DocumentWriter } from '../editing/document-writer.ts'
import type { Editor, Writing } from '../editing/editor.ts'
import { selectIds } from '../query/select.ts'
import type { Queries } from '../results/queries.ts'
import { documentArgument, type Identified, idArgument } from './arguments.ts'

type WriteCalls = Pick<Collection, 'insert' | 'insertMany' | 'upsert' | 'update' | 'updateMany'>

/** Each call checks and copies its arguments before it first waits. */
export function writeCalls(
  name: string,
  scope: Scope,
  editor: Editor,
  queries: Queries,
  newId: () => string,
): WriteCalls {
  return {
    async insert(input, options = {}) {
      checkOptions('insert', options, { initial: BOOLEAN })
      const { initial = false } = options
      const document = documentArgument(name, newId, input, initial)
      await scope.write((batch) => insert(editor.begin(batch), name, document, initial))
      return document.id
    },

    async insertMany(inputs, options = {}) {
      checkOptions('insertMany', options, { initial: BOOLEAN, ...LONG_CALL_RULES })
      if (!Array.isArray(inputs)) {
        throw new FieldmeshError('INVALID_VALUE', `insertMany takes an array, but got ${describe(inputs)}.`)
      }
      const { initial = false, onProgress } = options
      const pace = queries.pace('insertMany', options)
      const documents = Array.from(inputs, (input, at) => documentArgument(name, newId, input, initial, at))
      await pace.write(scope, (batch) => {
        const writing = editor.begin(batch)
        const report = (done: number): void => onProgress?.({ done, total: documents.length })
        const insertOne = (document: Identified): void =>
          naming(
            () => `insertMany, document ${documents.indexOf(document)}`,
            () => insert(writing, name, document, initial),
          )
        return pace.each(documents, insertOne, report)
      })
      return documents.map(({ id }) => id)
    },

    async upsert(input, ...extra) {
      refuseOptions('upsert', extra)
      const document = documentArgument(name, newId, input)
      await scope.write(
        (batch) => void editor.begin(batch).write(name, document.id, (writer) => writer.upsert(document)),
      )
      return document.id
    },

    async update(input, changes, options) {
      checkOptions('update', options, UPDATE_RULES)
      const id = idArgument(name, input)
      const operations = naming(
        () => nameDocument(name, id),
        () => parseUpdate(changes, options?.arrayFilters),
      )
      return scope.write((batch) => {
        const writer = editor.begin(batch).write(name, id, (target) => target.update(operations))
        return writer.copy()
      })
    },

    async updateMany(input, changes, options = {}) {
      checkOptions('updateMany', options, { ...UPDATE_RULES, ...LONG_CALL_RULES })
      editor.checkRights(name)
      const filter = compileFilter(input)
      const operations = parseUpdate(changes, options.arrayFilters)
      const pace = queries.pace('updateMany', options)
      return pace.write(
        scope,
        async (batch) => {
          const ids = await selectIds(queries.reader(batch.overlay, pace), name, filter)
          const writing = editor.begin(batch)
          const update = (id: Id): void => void writing.write(name, id, (writer) => writer.update(operations))
          await pace.each(ids, update, (done) => options.onProgress?.({ done, total: ids.length }))
          return ids.length
        },
        true,
      )
    },
  }
}

function insert(writing: Writing, collection: string, document: Identified, initial: boolean): void {
  const edit = (writer: DocumentWriter): void => writer.insert(document, initial)
  // Initial data never undoes a delete, so it must not touch a parent.
  if (initial) edit(writing.writer(collection, document.id))
  else writing.write(collection, document.id, edit)
}
