import {
  checkArgument,
  checkPath,
  EMPTY_STATE,
  fieldError,
  isReservedField,
  keyOf,
  nameDocument,
  parsePath,
  TEXT,
} from '@fieldmesh/core'
import type { Collection } from '../api/collection.ts'
import { idArgument, naming } from '../collection/arguments.ts'
import type { CollectionContext } from '../collection/services.ts'
import { Writing } from '../collection/writing.ts'
import { StoredDocument } from '../stored-document.ts'
import { OpenText } from './text-editor.ts'

export function editTextCall(context: CollectionContext): Collection['editText'] {
  const { name, store } = context
  return async (input, dotted) => {
    const id = idArgument(context, input)
    checkArgument('editText', 'path', dotted, TEXT)
    const path = parsePath(dotted)
    naming(
      () => nameDocument(name, id),
      () => {
        checkPath(path)
        if (isReservedField(path[0]) || path.includes('')) throw fieldError('INVALID_VALUE', path, 'cannot be a text.')
      },
    )
    // In the queue, so that it follows the writes already made. It stores nothing: only typing is an edit.
    await store.write((batch) => new Writing(store, batch).writer(name, id).checkCanEditText(path))
    const source = await store.source()
    return store.committer.betweenCommits(() => {
      store.closing.throwIfAborted()
      return new OpenText(context, id, path, StoredDocument.load(source, name, keyOf(id))?.decode() ?? EMPTY_STATE)
    })
  }
}
