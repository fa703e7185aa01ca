import { describe, fieldError, type Path, type Value } from '@fieldmesh/core'
import { nameStep, type ScaleStep } from './steps.ts'

// A scaled number stays stored in its first unit. Reads multiply and writes divide, so every version edits the same cells.

/** What an app reads, given what the version before the step reads. `null` stands for no number, and is kept. */
export function scaleUp(value: Value, step: ScaleStep, path: Path, isCounter = false): Value {
  if (value === null) return null
  const product = typeof value === 'number' ? value * step.factor : Number.NaN
  const scaled = rounded(isCounter ? withoutCancellation(product, step.factor) : product, step.decimals)
  if (Number.isFinite(scaled)) return scaled
  throw fieldError('INVALID_VALUE', path, `holds ${describe(value)}, which ${nameStep(step)} cannot convert`)
}

/** The inverse of `scaleUp`. It refuses a value that would not read back as it was written. */
export function scaleDown(value: Value, step: ScaleStep, path: Path): Value {
  if (value === null) return null
  const stored = typeof value === 'number' ? withoutNoise(value / step.factor) : Number.NaN
  if (typeof value !== 'number' || !Number.isFinite(stored))
    throw fieldError(
      'INVALID_VALUE',
      path,
      `is ${describe(value)}, which ${nameStep(step)} cannot convert. Give a number.`,
    )
  if (rounded(value, step.decimals) === withoutNoise(value)) return stored
  throw fieldError(
    'INVALID_VALUE',
    path,
    `is ${value}, but ${nameStep(step)} keeps ${step.decimals} decimals. Round it first.`,
  )
}

/** 19.99 × 100 is 1998.9999999999998 in floats. Every decimal of up to 15 digits survives this, and such noise does not. */
function withoutNoise(value: number): number {
  return (Number.isInteger(value) ? value : Number(value.toPrecision(15))) + 0
}

/**
 * 20.35 − 20 is 0.3500000000000014 in floats. That error follows the size of the amounts that were added up, which the sum
 * no longer shows. So a sum that is within a ten-millionth of a number with four decimals is taken to be that number.
 * A factor below 1 shrinks the error, and the margin with it, or 50 bytes would read as no gigabytes at all.
 */
function withoutCancellation(sum: number, factor: number): number {
  const near = Math.round(sum * 1e4) / 1e4
  return Math.abs(sum - near) < 1e-7 * Math.min(1, Math.abs(factor)) ? near : sum
}

/** A half goes away from zero, so that a refund rounds as its sale did. */
function rounded(value: number, decimals: number | undefined): number {
  const unit = 10 ** (decimals ?? 0)
  const shifted = Math.abs(value) * unit
  if (decimals === undefined || shifted >= 1e15) return withoutNoise(value)
  // Removing the noise is slow, and matters only close to a half.
  const nearest = Math.abs((shifted % 1) - 0.5) < 0.01 ? Math.round(withoutNoise(shifted)) : Math.round(shifted)
  return (Math.sign(value) * nearest) / unit + 0
}
