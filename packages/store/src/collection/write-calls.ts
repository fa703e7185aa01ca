import {
  BOOLEAN,
  checkOptions,
  compileFilter,
  type Document,
  describe,
  FieldmeshError,
  type Id,
  LONG_CALL_RULES,
  nameDocument,
  Pace,
  parseUpdate,
  refuseOptions,
} from '@fieldmesh/core'
import { checkRights } from '../access/check-rights.ts'
import type { Collection } from '../api/collection.ts'
import { selectIds } from '../query/select.ts'
import { documentArgument, type Identified, idArgument, naming } from './arguments.ts'
import type { DocumentWriter } from './document-writer.ts'
import type { CollectionContext } from './services.ts'
import { Writing } from './writing.ts'

type WriteCalls = Pick<Collection, 'insert' | 'insertMany' | 'upsert' | 'update' | 'updateMany'>

/** Each call checks and copies its arguments before it first waits. */
export function writeCalls(context: CollectionContext): WriteCalls {
  const { name, store, scope } = context

  return {
    async insert(input, options = {}) {
      checkOptions('insert', options, { initial: BOOLEAN })
      const { initial = false } = options
      const document = documentArgument(context, input, initial)
      await scope.write((batch) => insert(new Writing(store, batch), name, document, initial))
      return document.id
    },

    async insertMany(inputs, options = {}) {
      checkOptions('insertMany', options, { initial: BOOLEAN, ...LONG_CALL_RULES })
      if (!Array.isArray(inputs)) {
        throw new FieldmeshError('INVALID_VALUE', `insertMany takes an array, but got ${describe(inputs)}.`)
      }
      const { initial = false, onProgress } = options
      const pace = new Pace('insertMany', options, store.environment)
      const documents = Array.from(inputs, (input, at) => documentArgument(context, input, initial, at))
      await pace.write(scope, (batch) => {
        const writing = new Writing(store, batch)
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
      const document = documentArgument(context, input)
      await scope.write(
        (batch) => void new Writing(store, batch).write(name, document.id, (writer) => writer.upsert(document)),
      )
      return document.id
    },

    async update(input, changes, ...extra) {
      refuseOptions('update', extra)
      const id = idArgument(context, input)
      const operations = naming(
        () => nameDocument(name, id),
        () => parseUpdate(changes),
      )
      return scope.write((batch) => {
        const writer = new Writing(store, batch).write(name, id, (target) => target.update(operations))
        return writer.read()?.document as Document
      })
    },

    async updateMany(input, changes, options = {}) {
      checkOptions('updateMany', options, LONG_CALL_RULES)
      checkRights(store, name)
      const filter = compileFilter(input)
      const operations = parseUpdate(changes)
      const pace = new Pace('updateMany', options, store.environment)
      return pace.write(
        scope,
        async (batch) => {
          const ids = await selectIds({ source: batch.overlay, store, pace }, name, filter)
          const writing = new Writing(store, batch)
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
