/**
 * The port to the clock, the event loop, randomness and compression. Everything that differs from run to run comes
 * through it, so that one seed can replay a whole mesh.
 */
export interface Environment extends Clock, Compression {
  /** The wall clock, in whole milliseconds since 1970. It may be wrong, and it may jump. */
  now(): number
  /** New bytes on every call, fit for use as a secret key. */
  randomBytes(length: number): Uint8Array
  /** A controller whose signal takes any number of listeners without a warning about a leak. */
  sharedAbortController(): AbortController
  /** Makes a new, empty context. It is absent where the platform cannot follow an `await`, as in a browser. */
  readonly asyncContext?: (<T>() => AsyncContext<T>) | undefined
  /**
   * Runs a pure task that matches someone else's pattern, and stops it with `INVALID_QUERY` if it takes too long. It is
   * absent where patterns are the app's own.
   */
  readonly bounded?: Bounded | undefined
}

export interface Clock {
  /** Milliseconds since some fixed moment, for measuring how long things take. It never goes back. */
  elapsedMs(): number
  /**
   * Calls back once, and never before it has returned. Returns a function that cancels the call, and that does no harm
   * afterwards. A `background` timer lets the process exit.
   */
  setTimer(delayMs: number, callback: () => void, background?: boolean): () => void
  /** Resolves in a later turn of the event loop, with no set delay, so that input and output get their turn first. */
  nextTurn(): Promise<void>
}

/** Raw DEFLATE, as in RFC 1951. Each platform must read what any other writes, but their bytes may differ. */
export interface Compression {
  deflate(bytes: Uint8Array): Uint8Array
  /** Throws if the input is damaged, or as soon as the output would pass `maxBytes`. */
  inflate(bytes: Uint8Array, maxBytes: number): Uint8Array
}

/** Carries a value through every `await` of one task, and to no other task. */
export interface AsyncContext<T> {
  run<Result>(value: T, task: () => Result): Result
  current(): T | undefined
  /** Forgets every value until the next `run`. Following them slows every promise in the process. */
  stop(): void
}

export type Bounded = <T>(task: () => T) => T
