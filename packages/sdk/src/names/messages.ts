import { type ErrorCode, FieldmeshError } from '@fieldmesh/core'

/** Pairs of the name that the app uses and the stored name. */
export type Renames = readonly (readonly [name: string, stored: string])[]

/** In other errors, a quoted word may be a field or a value that happens to be spelt as the collection is. */
const QUOTES_A_COLLECTION: readonly ErrorCode[] = ['UNAUTHORIZED', 'UNKNOWN_VERSION']

/**
 * Puts the app's names into a message that the engine wrote with stored names. It changes the places where only a
 * collection can stand: `tickets/7`, and `tickets:` at the start. With `isQuoted`, it also changes the first `"tickets"`.
 */
export function reword(message: string, renames: Renames, isQuoted: boolean): string {
  return renames.reduce((text, [name, stored]) => {
    const word = stored.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    const subject = new RegExp(
      `^${word}(?=[/:,])|(?<=^insertMany, document \\d+: | while | edited in )${word}(?=/)|(?<=^")${word}(?=" has no relation)`,
      'g',
    )
    if (subject.test(text)) return text.replace(subject, () => name)
    return isQuoted ? text.replace(JSON.stringify(stored), () => JSON.stringify(name)) : text
  }, message)
}

export function rewordError(error: unknown, renames: Renames): unknown {
  if (!(error instanceof FieldmeshError)) return error
  const message = reword(error.message, renames, QUOTES_A_COLLECTION.includes(error.code))
  return message === error.message ? error : new FieldmeshError(error.code, message, error)
}

/** Runs a call, and rewords its error whether it throws or rejects. */
export function rewording<T>(renames: Renames, call: () => T): T {
  const rethrow = (error: unknown): never => {
    throw rewordError(error, renames)
  }
  try {
    const result = call()
    return result instanceof Promise ? (result.catch(rethrow) as T) : result
  } catch (error) {
    return rethrow(error)
  }
}
