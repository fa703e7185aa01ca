import { type BlobStore, isSystemCollection, mayRead, mayUse } from '@fieldmesh/core'
import type { Link } from '../session/link.ts'
import type { Want } from './protocol.ts'

// A device gets an attachment only if a document that it may read refers to it, and so must each device on the way.

/** The want as it stands once it has come over this link. */
export function narrowed<T extends Omit<Want, 'id'>>(want: T, { rights: { theirs } }: Link): T {
  if (theirs.read === '*') return want
  // Anyone can put a token in its own record of the fleet, so system collections are no grounds.
  const referrers = want.referrers.filter((name) => mayRead(theirs, name) && !isSystemCollection(name))
  return { ...want, referrers, restricted: true }
}

export async function isEntitled({ id, referrers, restricted }: Want, blobs: BlobStore): Promise<boolean> {
  const isNamed = (name: string): boolean => referrers.includes(name)
  return !restricted || (await blobs.referrers(id)).some(isNamed) || (await blobs.formerReferrers(id)).some(isNamed)
}

/** A peer that learnt the id could plant it in a document of its own, so it is not even asked about others' bytes. */
export function mayBeAsked({ rights: { theirs } }: Link, { referrers }: Pick<Want, 'referrers'>): boolean {
  return theirs.read === '*' || referrers.some((name) => mayUse(theirs, name))
}
