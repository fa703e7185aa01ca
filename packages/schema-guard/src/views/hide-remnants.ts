import { type Document, formatPath, type Issue, type Path, parsePath } from '@fieldmesh/core'
import type { Validator } from '../definition/validator.ts'

/** A validator that reports one issue at a time must not be run once for each of thousands of remnants. */
const CAREFUL_PASSES = 8

/**
 * Finds the remnants to hide so that an invalid document becomes valid, or `undefined` if that cannot be done. A remnant
 * is somebody's edit, so it hides as little as it can: first the innermost remnant around each issue, then those inside
 * the fields that the issues name, and all of them only if there are none of either kind.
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
    const around = left.flatMap(({ path }) => namesAround(parsePath(path)).findLast((name) => shown.has(name)) ?? [])
    const blamed = new Set(around.length > 0 ? around : namesInside(left, shown.keys()))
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

/** A rule about a whole map, such as that each of its entries is complete, reports the map and not the entry. */
function namesInside(issues: readonly Issue[], names: Iterable<string>): string[] {
  const reported = new Set(issues.map(({ path }) => path))
  return [...names].filter((name) => namesAround(parsePath(name)).some((outer) => reported.has(outer)))
}

/** The dotted paths of the field and of each object around it, the outermost first. */
function namesAround(path: Path): string[] {
  return path.map((_, depth) => formatPath(path.slice(0, depth + 1)))
}
