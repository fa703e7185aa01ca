import {
  checkArgument,
  checkPath,
  EMPTY_STATE,
  fieldError,
  isReservedField,
  keyOf,
  nameDocument,
  naming,
  parsePath,
  TEXT,
} from '@fieldmesh/core'
import type { Collection } from '../api/collection.ts'
import { OpenText, type TextHost } from '../editing/text-editor.ts'
import { StoredDocument } from '../records/stored-document.ts'
import { idArgument } from './arguments.ts'

export function editTextCall(name: string, host: TextHost): Collection['editText'] {
  const { scope, commits, editor } = host
  return async (input, dotted) => {
    const id = idArgument(name, input)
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
    const field = await scope.write((batch) => editor.begin(batch).writer(name, id).pathOfText(path))
    const source = await scope.source()
    return commits.betweenCommits(() => {
      scope.closing.throwIfAborted()
      return new OpenText(host, name, id, field, StoredDocument.load(source, name, keyOf(id))?.decode() ?? EMPTY_STATE)
    })
  }
}
