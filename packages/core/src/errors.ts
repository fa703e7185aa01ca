/** What went wrong. A code keeps its meaning in every release; a message may be reworded. */
export type ErrorCode =
  | 'ALREADY_EXISTS'
  | 'CANCELLED'
  | 'CLOSED'
  | 'CORRUPT'
  | 'CURSOR_LOST'
  | 'DISK_FULL'
  | 'DUPLICATE_ID'
  | 'IN_TRANSACTION'
  | 'INCOMPATIBLE'
  | 'INVALID_OPTION'
  | 'INVALID_QUERY'
  | 'INVALID_SCHEMA'
  | 'INVALID_VALUE'
  | 'LOCKED'
  | 'MALFORMED'
  | 'NOT_FOUND'
  | 'RESTRICT_VIOLATION'
  | 'STILL_NEEDED'
  | 'STORAGE_FAILED'
  | 'TIMEOUT'
  | 'TOO_LARGE'
  | 'UNAUTHORIZED'
  | 'UNAVAILABLE'
  | 'UNKNOWN_VERSION'
  | 'VALIDATION_FAILED'

/** One way in which a document fails its schema. */
export interface Issue {
  /** Dotted. Empty for the document as a whole. */
  readonly path: string
  readonly message: string
}

/** Every failure that Fieldmesh reports. Branch on `code`; show `message`. */
export class FieldmeshError extends Error {
  override readonly name = 'FieldmeshError'
  readonly code: ErrorCode
  /** The dotted path of the field at fault, where there is one. */
  declare readonly path?: string
  /** For `VALIDATION_FAILED`: all that is wrong. */
  declare readonly issues?: readonly Issue[]

  /** A window's half of the bridge has its own copy of this class, and an app may load the package twice. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass must keep the ordinary test
    const { prototype } = this
    if (prototype === FieldmeshError.prototype) return (value as Error | undefined)?.name === 'FieldmeshError'
    return Object.prototype.isPrototypeOf.call(prototype, value as object)
  }

  constructor(
    code: ErrorCode,
    message: string,
    details: { path?: string; issues?: readonly Issue[]; cause?: unknown } = {},
  ) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause })
    this.code = code
    if (details.path !== undefined) this.path = details.path
    if (details.issues) this.issues = details.issues
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** The same failure, with the thing that it concerns in front of its message. */
export function about(subject: string, error: unknown): unknown {
  if (!(error instanceof FieldmeshError)) return error
  return new FieldmeshError(error.code, `${subject}: ${error.message}`, error)
}

export function malformed(reason: string): FieldmeshError {
  return new FieldmeshError('MALFORMED', reason)
}

export function closedError(): FieldmeshError {
  return new FieldmeshError('CLOSED', 'The database is closed. Call open() again to use it.')
}

export function corruptError(place: string, reason: string, cause?: unknown): FieldmeshError {
  const advice = 'Close it, and run salvage(path) or "fieldmesh salvage" to keep what can be read. Then sync.'
  return new FieldmeshError('CORRUPT', `${place} is damaged (${reason}). ${advice}`, { cause })
}

/** Runs a check, and puts what it concerns in front of its error. */
export function naming<T>(subject: () => string, check: () => T): T {
  try {
    return check()
  } catch (error) {
    throw about(subject(), error)
  }
}
