import type { Policy } from './policy.ts'

export interface UpgradeNotice {
  state: 'upgrade-available' | 'upgrade-required'
  /** The first collection that is in this state. One that stops the whole device comes before one that is only paused. */
  collection: string
  have: number
  need: number
  /** The operator's message, from the policy. */
  message?: string
  /** When this deprecated version must upgrade. */
  sunset?: Date
}

export type SchemaStatus =
  UpgradeNotice | ({ state: 'current' } & { [Name in Exclude<keyof UpgradeNotice, 'state'>]?: undefined })

/** What one device knows about the versions of one collection that it has a definition of. */
export interface CollectionVersions {
  readonly collection: string
  readonly version: number
  readonly policy: Policy
  /** The versions of documents that peers have offered, and that the device must upgrade to read. */
  readonly met: readonly number[]
  /** The versions that other devices run. */
  readonly running: readonly number[]
  /** Whether the need to upgrade stops only this collection. */
  readonly pauses: boolean
}

const URGENCY = ['current', 'upgrade-available', 'upgrade-required']

/** The most urgent of the collections' states. */
export function statusOf(collections: readonly CollectionVersions[], nowMs: number): SchemaStatus {
  return collections
    .toSorted((a, b) => Number(a.pauses) - Number(b.pauses))
    .map((versions) => statusOfCollection(versions, nowMs))
    .reduce((worst, next) => (URGENCY.indexOf(next.state) > URGENCY.indexOf(worst.state) ? next : worst), {
      state: 'current',
    })
}

/** What the device has stopped taking until it is upgraded, each with the notice that says why. */
export interface Stops {
  /** Set if it takes no documents at all. */
  readonly all: UpgradeNotice | undefined
  readonly paused: readonly UpgradeNotice[]
}

export function stopsOf(collections: readonly CollectionVersions[], nowMs: number): Stops {
  const requiredBy = (some: readonly CollectionVersions[]): UpgradeNotice[] =>
    some.flatMap((versions) => {
      const status = statusOfCollection(versions, nowMs)
      return status.state === 'upgrade-required' ? status : []
    })
  return {
    all: requiredBy(collections.filter(({ pauses }) => !pauses))[0],
    paused: requiredBy(collections.filter(({ pauses }) => pauses)),
  }
}

function statusOfCollection(
  { collection, version: have, policy, met, running }: CollectionVersions,
  nowMs: number,
): SchemaStatus {
  const { minimum = 0, deprecated = [], withdrawn = [], message } = policy
  const isNewer = (version: number): boolean => version > have && !withdrawn.includes(version)
  let successor = have + 1
  while (deprecated.includes(successor) || withdrawn.includes(successor)) successor++
  const isDeprecated = deprecated.includes(have)
  const sunset = isDeprecated ? policy.sunset : undefined

  const required = [minimum, ...met, sunset && nowMs >= sunset.getTime() ? successor : 0].filter(isNewer)
  const available = [...running, isDeprecated ? successor : 0].filter(isNewer)
  if (required.length + available.length === 0) return { state: 'current' }
  const [state, versions] =
    required.length > 0 ? (['upgrade-required', required] as const) : (['upgrade-available', available] as const)
  return {
    state,
    collection,
    have,
    need: Math.max(...versions),
    ...(message !== undefined && { message }),
    ...(sunset && { sunset: new Date(sunset) }),
  }
}
