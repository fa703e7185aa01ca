import type { Limits, LongCallOptions } from '@fieldmesh/core'
import type { GivenChanges } from './changes.ts'
import type { AnyFields, Doc, GivenDoc, IdOf } from './documents.ts'
import type { FieldPath, GivenFilter, GivenSort } from './filter.ts'
import type { HistoryEntry } from './history.ts'
import type { DocumentMeta, FieldProvenance } from './meta.ts'
import type {
  DeleteOptions,
  DeleteResult,
  Explanation,
  FindOptions,
  Found,
  Include,
  InsertOptions,
  LiveResult,
  Page,
  PageOptions,
  Projection,
  RestoreOptions,
  ResultChanges,
  ResultOptions,
  UpdateOptions,
  UpsertOptions,
  UpsertResult,
} from './options.ts'
import type { TextEditor } from './text.ts'

/**
 * A collection inside a transaction. `Related` is what `include` can add to a document. In its calls, `Where` and
 * `Changed` are inferred from the arguments, so that each path into a map or an array is checked.
 */
export interface TransactionCollection<T extends object = AnyFields, Related = AnyFields> {
  readonly name: string

  /** Fails with `DUPLICATE_ID` if the id is live. On a deleted id it starts clean. */
  insert(doc: GivenDoc<T>, options?: InsertOptions): Promise<IdOf<T>>
  /** All or nothing. */
  insertMany(docs: readonly GivenDoc<T>[], options?: InsertOptions & LongCallOptions): Promise<IdOf<T>[]>
  /** Inserts, or writes only the fields that differ, at any depth. It removes none. */
  upsert(doc: GivenDoc<T>): Promise<IdOf<T>>
  /** All or nothing. */
  upsertMany(docs: readonly GivenDoc<T>[], options?: UpsertOptions): Promise<UpsertResult>
  /**
   * Resolves with the new document. Fails with `NOT_FOUND` unless the id is live.
   *
   * @example
   * await cars.update('van-7', { $set: { 'tyres.front': 'new' }, $inc: { miles: 12 } })
   */
  update<Changed = unknown>(id: IdOf<T>, changes: GivenChanges<T, Changed>, options?: UpdateOptions): Promise<Doc<T>>
  /** All or nothing. Resolves with the number of matches. */
  updateMany<Where = unknown, Changed = unknown>(
    filter: GivenFilter<T, Where>,
    changes: GivenChanges<T, Changed>,
    options?: UpdateOptions & LongCallOptions,
  ): Promise<number>

  get(id: IdOf<T>): Promise<Doc<T> | undefined>
  /**
   * @example
   * await cars.find({ color: 'red', miles: { $lt: 1000 } }, { sort: { miles: -1 }, limit: 10 })
   */
  find<const I extends Include<Related> = never, const F extends Projection<T> = never, Where = unknown>(
    filter?: GivenFilter<T, Where>,
    options?: FindOptions<T, I, F, GivenSort<T>>,
  ): Promise<Found<T, Related, I, F>[]>
  findOne<const I extends Include<Related> = never, const F extends Projection<T> = never, Where = unknown>(
    filter?: GivenFilter<T, Where>,
    options?: FindOptions<T, I, F, GivenSort<T>>,
  ): Promise<Found<T, Related, I, F> | undefined>
  /** As `find`, a few documents at a time. It sees the collection as it was when the loop began. */
  iterate<const I extends Include<Related> = never, const F extends Projection<T> = never, Where = unknown>(
    filter?: GivenFilter<T, Where>,
    options?: FindOptions<T, I, F, GivenSort<T>>,
  ): AsyncIterable<Found<T, Related, I, F>>
  /** One page of a result, 50 documents unless `limit` says otherwise. Cursors stay good while rows come and go. */
  page<const I extends Include<Related> = never, const F extends Projection<T> = never, Where = unknown>(
    filter?: GivenFilter<T, Where>,
    options?: PageOptions<T, I, F, GivenSort<T>>,
  ): Promise<Page<Found<T, Related, I, F>>>
  count<Where = unknown>(filter?: GivenFilter<T, Where>, options?: Limits & { deleted?: boolean }): Promise<number>
  /** Runs the query, and tells how. */
  explain<Where = unknown>(
    filter?: GivenFilter<T, Where>,
    options?: FindOptions<T, Include<Related>, Projection<T>, GivenSort<T>>,
  ): Promise<Explanation>
  /** Also answers for a deleted document. */
  meta(id: IdOf<T>): Promise<DocumentMeta | undefined>
  /** Who wrote each field, when and at which version. It is empty if there is no such document. */
  provenance(id: IdOf<T>): Promise<FieldProvenance[]>
  /**
   * The document's writes, deletes and restores, oldest first, if its collection is defined with `history`. It also answers
   * for a deleted document, and is empty if there is no such document.
   */
  history(id: IdOf<T>): Promise<HistoryEntry[]>
  /** The documents here that name a parent, by any relation, which is not live on this device. */
  orphans(): Promise<Doc<T>[]>

  /**
   * Hides the document and keeps its fields, following its relations. An edit that this device has not seen yet brings
   * it back whole.
   */
  delete(id: IdOf<T>, options?: DeleteOptions): Promise<DeleteResult>
  deleteMany<Where = unknown>(filter: GivenFilter<T, Where>, options?: DeleteOptions): Promise<DeleteResult>
  /** Undoes a delete, with what it cascaded to, and resolves with the document. */
  restore(id: IdOf<T>, options?: RestoreOptions): Promise<Doc<T>>
  /** Erases this one document on every device, with any edit made in ignorance of this. It cannot be undone. */
  purge(id: IdOf<T>): Promise<void>
}

/** Its next call waits until a promise that it returns has settled. */
export type Observer<D> = (docs: D[], changes: ResultChanges<D>) => unknown

/** Named documents. A write resolves once it is stored; one that rejects has changed nothing. */
export interface Collection<T extends object = AnyFields, Related = AnyFields>
  extends TransactionCollection<T, Related> {
  /**
   * Calls the listener with the result, and again whenever that changes. A document that did not change is the same
   * object in each call. Returns a function that stops it.
   */
  observe<const I extends Include<Related> = never, const F extends Projection<T> = never, Where = unknown>(
    filter: GivenFilter<T, Where>,
    options: ResultOptions<T, I, F, GivenSort<T>>,
    listener: Observer<Found<T, Related, I, F>>,
  ): () => void
  observe<Where = unknown>(filter: GivenFilter<T, Where>, listener: Observer<Doc<T>>): () => void
  /**
   * @example
   * for await (const { docs } of cars.observe({ color: 'red' })) render(docs)
   */
  observe<const I extends Include<Related> = never, const F extends Projection<T> = never, Where = unknown>(
    filter?: GivenFilter<T, Where>,
    options?: ResultOptions<T, I, F, GivenSort<T>>,
  ): AsyncIterable<LiveResult<Found<T, Related, I, F>>>

  /**
   * Opens a text field for an editor. The first edit makes a string there into a text, or makes the missing field.
   *
   * @example
   * const { text, awareness, close } = await cars.editText('van-7', 'notes')
   * text.insert(0, 'Tyres worn. ')
   * await close()
   */
  editText(id: IdOf<T>, path: FieldPath<T>): Promise<TextEditor>

  /**
   * Forgets the matches on this device only, and resolves with their number. It fails with `STILL_NEEDED` if one is
   * still subscribed to or, unless forced, if no connected peer that keeps the whole collection holds it.
   */
  evict<Where = unknown>(
    filter: GivenFilter<T, Where>,
    options?: LongCallOptions & { force?: boolean; deleted?: boolean },
  ): Promise<number>

  /** Resolves once the index is in use. Writes go on meanwhile. It does nothing if the index is there already. */
  createIndex(index: GivenSort<T>, options?: LongCallOptions): Promise<void>
  dropIndex(index: GivenSort<T>): Promise<void>
  indexes(): Promise<{ index: Record<string, 1 | -1>; ready: boolean }[]>
}
