/**
 * An option of `observe` for this library's own hooks, and so not a name that an app could give. Each result then has a
 * `Growth`, which a listener gets as its third argument.
 */
export const GROWING: unique symbol = /* @__PURE__ */ Symbol.for('fieldmesh.growing')

/** Lets the limit of a live query rise, so that only the further rows are read. */
export interface Growth {
  /** The limit of the result that this came with. */
  readonly limit: number
  /** A result with at least this limit will follow, even if it has the same rows. */
  raise(limit: number): void
}

export function isGrowing(options: unknown): boolean {
  return typeof options === 'object' && options !== null && GROWING in options
}
