import { STATUS_CODES } from 'node:http'
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify'
import { type ErrorCode, FieldmeshError } from 'fieldmesh'
import { forOperator } from '../advice.ts'

/** A refusal that is HTTP's own. */
export class Problem extends Error {
  readonly status: number
  readonly code: string
  readonly more: object

  constructor(status: number, code: string, detail: string, more: object = {}) {
    super(detail)
    this.status = status
    this.code = code
    this.more = more
  }
}

const STATUSES: Partial<Record<ErrorCode, number>> = {
  INVALID_OPTION: 400,
  INVALID_QUERY: 400,
  INVALID_VALUE: 400,
  UNAUTHORIZED: 403,
  NOT_FOUND: 404,
  UNKNOWN_VERSION: 406,
  DUPLICATE_ID: 409,
  RESTRICT_VIOLATION: 409,
  CURSOR_LOST: 410,
  TOO_LARGE: 413,
  VALIDATION_FAILED: 422,
  CANCELLED: 503,
  CLOSED: 503,
  TIMEOUT: 503,
  UNAVAILABLE: 503,
  DISK_FULL: 507,
}

const CODES: Record<number, string> = { 413: 'TOO_LARGE', 415: 'UNSUPPORTED_TYPE' }

/** Answers as RFC 9457 says, with the library's own `code`. */
export function sendProblem(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const problem = toProblem(error)
  if (problem.status === 500) request.log.error(error, 'A request failed.')
  for (const header of ['content-length', 'content-disposition', 'cache-control', 'etag']) reply.removeHeader(header)
  void reply.code(problem.status).type('application/problem+json').send(bodyOf(problem))
}

export function bodyOf({ status, code, message, more }: Problem): object {
  return { type: 'about:blank', title: STATUS_CODES[status], status, code, detail: message, ...more }
}

export function toProblem(error: unknown): Problem {
  if (error instanceof Problem) return error
  if (error instanceof FieldmeshError)
    return new Problem(STATUSES[error.code] ?? 500, error.code, forOperator(error.message), {
      path: error.path,
      issues: error.issues,
    })
  const { statusCode = 500, message, validation } = error as FastifyError
  if (statusCode >= 500) return new Problem(500, 'INTERNAL', 'The relay failed. Its log has the cause.')
  const unknown = validation?.[0]?.params.additionalProperty
  return new Problem(
    statusCode,
    CODES[statusCode] ?? 'INVALID_REQUEST',
    unknown ? `${message}: ${JSON.stringify(unknown)}.` : message,
  )
}
