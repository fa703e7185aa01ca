import { FieldmeshError } from '../errors.ts'
import { checkPath, fieldError } from '../values/check-value.ts'
import { ANY_ENTRY, type Path, parsePath } from '../values/path.ts'
import { STORED_KEY_MARK } from '../values/stored-keys.ts'

export function invalidQuery(message: string): FieldmeshError {
  return new FieldmeshError('INVALID_QUERY', message)
}

/** Runs a check of a value or a path that is part of a query, where a fault is the query's. */
export function inQuery<T>(check: () => T): T {
  try {
    return check()
  } catch (error) {
    if (!(error instanceof FieldmeshError)) throw error
    throw new FieldmeshError('INVALID_QUERY', error.message, { path: error.path })
  }
}

/** A field may start with `$`, as `$ref` does. One that is named as an operator can only be a mistake. */
const OPERATOR_LIKE =
  /^\$(\[\w*\]|eq|ne|gte?|lte?|n?in|exists|type|regex|not|and|n?or|all|size|elemMatch|where|natural)?$/

/** With `throughEntries`, any name but the first may be `$[]`. */
export function queryPath(dotted: string, throughEntries = false): Path {
  const path = parsePath(dotted)
  // A subscription names fields by their stored keys, and any query may look into a token.
  inQuery(() => checkPath(path.map((name) => (name[0] === STORED_KEY_MARK || name === '$attachment' ? 'any' : name))))
  const wrong = path.find(
    (name, at) => name === '' || (OPERATOR_LIKE.test(name) && !(throughEntries && at > 0 && name === ANY_ENTRY)),
  )
  if (wrong === undefined) return path
  throw fieldError(
    'INVALID_QUERY',
    path,
    wrong === '' ? 'has an empty name.' : `has "${wrong}" where the name of a field belongs.`,
  )
}
