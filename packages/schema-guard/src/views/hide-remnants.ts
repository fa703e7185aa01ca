import { type Document, formatPath, type Issue, type Path, parsePath } from '@fieldmesh/core'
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
  pathShown: (path: Path) => Path,
): { hidden: Path[]; document: Document } | undefined {
  const hidden: Path[] = []
  const shown = new Map(remnants.map((remnant) => [formatPath(pathShown(remnant)), remnant]))
  for (let left = issues, passes = 0; shown.size > 0; passes++) {
    const blamed = new Set(
      left.flatMap(({ path }) => namesAround(parsePath(path)).findLast((name) => shown.has(name)) ?? []),
    )
    const hiding = blamed.size > 0 && passes < CAREFUL_PASSES ? blamed : new Set(shown.keys())
    for (const [name, remnant] of shown) {
      if (hiding.has(name)) hidden.push(remnant)
      if (namesAround(pathShown(remnant)).some((outer) => hiding.has(outer))) shown.delete(name)
    }
    const document = readWithout(hidden)
    left = validate(document)
    if (left.length === 0) return { hidden, document }
  }
  return undefined
}

/** The dotted paths of the field and of each object around it, the outermost first. */
function namesAround(path: Path): string[] {
  return path.map((_, depth) => formatPath(path.slice(0, depth + 1)))
}
