import { type Document, type Issue, isWithin, type Path, parsePath } from '@fieldmesh/core'
import type { Validator } from '../definition/validator.ts'

/** A validator that reports one issue at a time must not be run once for each of thousands of remnants. */
const CAREFUL_PASSES = 8

/**
 * Finds the remnants to hide so that an invalid document becomes valid, or `undefined` if that cannot be done. A remnant
 * is somebody's edit, so it hides as little as it can: first the innermost remnant around each issue, and all of them
 * only if no issue lies in one.
 */
export function remnantsToHide(
  remnants: readonly Path[],
  issues: readonly Issue[],
  readWithout: (hidden: readonly Path[]) => Document,
  validate: Validator,
): { hidden: Path[]; document: Document } | undefined {
  let hidden: Path[] = []
  let shown = remnants
  for (let left = issues, passes = 0; shown.length > 0; passes++) {
    const blamed = left.flatMap(({ path }) =>
      [shown.findLast((remnant) => isWithin(parsePath(path), remnant))].filter((found) => found !== undefined),
    )
    hidden = [...new Set([...hidden, ...(blamed.length > 0 && passes < CAREFUL_PASSES ? blamed : shown)])]
    shown = shown.filter((remnant) => !hidden.some((other) => isWithin(remnant, other)))
    const document = readWithout(hidden)
    left = validate(document)
    if (left.length === 0) return { hidden, document }
  }
  return undefined
}
