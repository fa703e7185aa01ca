import { isItemKey } from './stored-keys.ts'

/** The field names that lead from the top of a document to a value. */
export type Path = readonly string[]

/** Splits at dots. `\.` is a literal dot and `\\` a literal backslash; any other backslash stands for itself. */
export function parsePath(dotted: string): string[] {
  if (!dotted.includes('\\')) return dotted.split('.')
  const path: string[] = []
  let name = ''
  for (let at = 0; at < dotted.length; at++) {
    const next = dotted[at + 1]
    if (dotted[at] === '\\' && (next === '.' || next === '\\')) {
      name += next
      at++
    } else if (dotted[at] === '.') {
      path.push(name)
      name = ''
    } else {
      name += dotted[at]
    }
  }
  return [...path, name]
}

export function formatPath(path: Path): string {
  return path.map((name) => name.replace(/[.\\]/g, '\\$&')).join('.')
}

/** A path for a message: quoted, and cut short if it is long. */
export function quotePath(path: Path): string {
  const dotted = formatPath(withoutItemKeys(path))
  return `"${dotted.length > 200 ? `${dotted.slice(0, 200)}…` : dotted}"`.toWellFormed()
}

/** Puts a path directly before everything beneath it. Names compare by UTF-16 code unit. */
export function comparePaths(a: Path, b: Path): number {
  const shared = sharedDepth(a, b)
  if (shared === a.length || shared === b.length) return a.length - b.length
  return (a[shared] as string) < (b[shared] as string) ? -1 : 1
}

/** How many names two paths have in common at their start. */
export function sharedDepth(a: Path, b: Path): number {
  const most = Math.min(a.length, b.length)
  let depth = 0
  while (depth < most && a[depth] === b[depth]) depth++
  return depth
}

/** True if `path` is `ancestor` or lies beneath it. */
export function isWithin(path: Path, ancestor: Path): boolean {
  return sharedDepth(path, ancestor) === ancestor.length
}

/** The array position that a name stands for, if it is a plain whole number. */
export function positionOf(name: string): number | undefined {
  return /^(0|[1-9]\d{0,8})$/.test(name) ? Number(name) : undefined
}

/** In the path of a filter, a sort or an index, it stands for any entry of a map or an array. In an update, for all. */
export const ANY_ENTRY = '$[]'

/** For a message. The identity of a list's item would mean nothing to an app, so it is shown as any item. */
export function withoutItemKeys(path: Path): Path {
  return path.map((name) => (isItemKey(name) ? ANY_ENTRY : name))
}

/** Whether the path is one that the pattern stands for. A position in the pattern stands for any item of a list. */
export function matchesPattern(path: Path, pattern: Path): boolean {
  const matches = (name: string, depth: number): boolean =>
    name === path[depth] || name === ANY_ENTRY || (isItemKey(path[depth]) && positionOf(name) !== undefined)
  return path.length === pattern.length && pattern.every(matches)
}
