import { checkOptions, FieldmeshError, isSchemaVersion, MOMENT, type OptionRule, TEXT } from '@fieldmesh/core'

/** What the operator of a mesh says about the versions of one collection. */
export interface Policy {
  /** Devices below it must upgrade. */
  minimum?: number
  /** Devices at these versions are told that an upgrade is available. */
  deprecated?: number[]
  /** From then on, by each device's own clock, the deprecated versions must upgrade. */
  sunset?: Date
  /** Versions that were released by mistake. They make nobody upgrade, and their documents are read. */
  withdrawn?: number[]
  /** A message from the operator, for the app to show. */
  message?: string
}

export interface PolicyOptions extends Omit<Policy, 'deprecated' | 'withdrawn' | 'sunset'> {
  deprecated?: number | readonly number[]
  withdrawn?: number | readonly number[]
  /** A date, milliseconds since 1970, or an ISO 8601 string. */
  sunset?: Date | number | string
}

const VERSIONS: OptionRule = ['a version, or an array of them', (value) => [value].flat().every(isSchemaVersion)]

const RULES: Record<keyof Policy, OptionRule> = {
  minimum: ['a whole number from 0', isSchemaVersion],
  deprecated: VERSIONS,
  withdrawn: VERSIONS,
  message: TEXT,
  sunset: MOMENT,
}

export function checkPolicy(options: PolicyOptions): Policy {
  checkOptions('setPolicy', options ?? null, RULES)
  const { minimum, deprecated, sunset, withdrawn, message } = options
  const policy: Policy = {}
  if (minimum !== undefined) policy.minimum = minimum
  if (deprecated !== undefined) policy.deprecated = [deprecated].flat()
  if (withdrawn !== undefined) policy.withdrawn = [withdrawn].flat()
  if (sunset !== undefined) policy.sunset = new Date(sunset)
  if (message !== undefined) policy.message = message
  if (policy.sunset && !policy.deprecated?.length) {
    throw new FieldmeshError(
      'INVALID_OPTION',
      'setPolicy: a sunset applies to the "deprecated" versions, and none is given.',
    )
  }
  return policy
}

/**
 * Reads a policy that another device stored. Options from a later release are ignored, and a faulty policy counts as
 * none.
 */
export function readPolicy(stored: unknown): Policy {
  try {
    const known = Object.entries(stored as object).filter(([name]) => Object.hasOwn(RULES, name))
    return checkPolicy(Object.fromEntries(known))
  } catch {
    return {}
  }
}
