import {
  checkDocument,
  checkId,
  FieldmeshError,
  type Id,
  isPlainObject,
  type NewDocument,
  nameDocument,
  naming,
} from '@fieldmesh/core'

export type Identified = NewDocument & { readonly id: Id }

export function idArgument(name: string, id: unknown): Id {
  return naming(
    () => name,
    () => checkId(id),
  )
}

/** `position` is the document's place in the array that it came in. */
export function documentArgument(
  name: string,
  newId: () => string,
  input: unknown,
  initial = false,
  position?: number,
): Identified {
  const subject = (): string => {
    const id = isPlainObject(input) ? input._id : undefined
    const named = typeof id === 'string' && id.length < 200 ? nameDocument(name, id.toWellFormed()) : name
    return position === undefined ? named : `${named}, document ${position}`
  }
  const document = naming(subject, () => checkDocument(input))
  if (initial && document.id === undefined) {
    const message = `${subject()}: initial data needs an "_id", so that every device means the same document.`
    throw new FieldmeshError('INVALID_VALUE', message, { path: '_id' })
  }
  return { ...document, id: document.id ?? newId() }
}
