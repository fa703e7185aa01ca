/** Everything that differs from run to run. It is passed in, so that one seed can replay a whole mesh. */
export interface Environment {
  /** The wall clock, in whole milliseconds since 1970. It may be wrong, and it may jump. */
  now(): number
  /** Milliseconds since some fixed moment, for measuring how long things take. It never goes back. */
  elapsedMs(): number
  randomBytes(length: number): Uint8Array
  /** Calls back once. Returns a function that cancels the call. A `background` timer lets the process exit. */
  setTimer(delayMs: number, callback: () => void, background?: boolean): () => void
  /**
   * Runs a pure task that matches someone else's pattern, and stops it with `INVALID_QUERY` if it takes too long. Absent
   * where patterns are the app's own.
   */
  readonly bounded?: Bounded | undefined
}

export type Bounded = <T>(task: () => T) => T
