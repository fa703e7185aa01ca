import type { DocumentState, Environment, Pace, Progress, Warning } from '@fieldmesh/core'
import type { Schema } from '../definition/schema.ts'
import type { Chain } from '../layout/chain.ts'
import { wildcardWarnings } from '../steps/steps.ts'
import type { Policy } from '../upgrade/policy.ts'
import type { CollectionVersions, UpgradeNotice } from '../upgrade/status.ts'
import { CollectionNames } from './collection-names.ts'
import { Fleet, type Versions } from './fleet.ts'
import type { Device, Settings, StoredDocuments, SystemRecords } from './host.ts'
import { DefinitionInstaller } from './install-definition.ts'
import { followLayouts } from './layout-records.ts'
import { MetVersions } from './met-versions.ts'
import { Policies } from './policies.ts'
import { UpgradeMonitor } from './upgrade-monitor.ts'
import type { ViewRegistry } from './view-registry.ts'

export interface GuardListener {
  /** The collection's view now reads the same cells differently, so whatever was derived from them is out of date. */
  viewChanged(collection: string): void
  upgradeNotice(notice: UpgradeNotice): void
  warning(warning: Warning): void
}

export interface GuardOptions {
  readonly views: ViewRegistry
  /** The version of each collection that the app defines, but for local ones, which no other device runs. */
  readonly versions: Versions
  /** The stored name of each defined collection, by the app's name for it. All else here is by stored name. */
  readonly storedNames: ReadonlyMap<string, string>
  /** A headless device is a tool and not the app. It reports no versions, adopts nothing and never has to upgrade. */
  readonly isHeadless: boolean
  readonly device: Device
  readonly settings: Settings
  readonly records: SystemRecords
  readonly documents: StoredDocuments
  readonly environment: Environment
  /** Fires when the store begins to close. */
  readonly closing: AbortSignal
  readonly listener: GuardListener
}

/**
 * Joins the parts of the runtime. It keeps one device's views and upgrade status in step with the layouts, policies and
 * fleet records that replicate.
 */
export class SchemaGuard {
  readonly views: ViewRegistry
  readonly names: CollectionNames
  readonly policies: Policies
  readonly fleet: Fleet
  readonly upgrades: UpgradeMonitor
  readonly #met: MetVersions
  readonly #installer: DefinitionInstaller
  readonly #records: SystemRecords
  readonly #clock: Pick<Environment, 'nextTurn'>
  readonly #listener: GuardListener
  readonly #isHeadless: boolean
  readonly #shared: ReadonlySet<string>
  #isOpen = false
  #untilStart: Warning[] | undefined = []

  constructor(options: GuardOptions) {
    const { views, versions, isHeadless, device, settings, records, documents, environment, closing, listener } =
      options
    this.views = views
    this.names = new CollectionNames({
      ...{ settings, records, documents },
      defined: options.storedNames,
      warn: (warning) => this.#warnOnceStarted(warning),
    })
    this.policies = new Policies(records, environment)
    this.fleet = new Fleet(device, isHeadless ? [] : versions, records, environment)
    this.upgrades = new UpgradeMonitor(
      () => this.#collectionVersions(),
      (notice) => listener.upgradeNotice(notice),
      environment,
      closing,
    )
    this.#met = new MetVersions(settings, (warning) => listener.warning(warning))
    this.#installer = new DefinitionInstaller(settings, records, documents)
    this.#records = records
    this.#clock = environment
    this.#listener = listener
    this.#isHeadless = isHeadless
    this.#shared = new Set(versions.map(([collection]) => collection))
  }

  /** Call it before anything else can write to the store. */
  async open(pace: Pace, onProgress?: (progress: Progress & { collection: string }) => void): Promise<void> {
    await followLayouts(this.#records, (collection, chain) => this.#layoutArrived(collection, chain))
    await this.policies.watch((collection, policy) => this.#policyArrived(collection, policy))
    await this.fleet.watch(() => this.upgrades.refresh())
    await this.#met.load()
    // Every definition is checked before any is installed, so that a refused `open()` leaves the store as it was.
    const installNames = await this.names.prepare()
    const prepared = []
    for (const [collection, view] of this.views.defined) {
      for (const warning of wildcardWarnings(view.schema.chain.allSteps))
        this.#warnOnceStarted({ code: 'SUSPECT_STEP', message: `In "${collection}", ${warning}`, collection })
      prepared.push({ collection, install: await this.#installer.prepare(collection, view, this.#isHeadless) })
    }
    for (const { collection, install } of prepared) {
      await install(pace, (progress) => onProgress?.({ collection, ...progress }))
    }
    await installNames()
    this.names.warnOfClashes()
    this.#isOpen = true
  }

  /** Call it as the database is handed to the app, which hears nothing from the guard before then. */
  start(): void {
    const waiting = this.#untilStart ?? []
    this.#untilStart = undefined
    for (const warning of waiting) this.#warnOnceStarted(warning)
    this.upgrades.start()
  }

  /** Whether the device accepts documents from its peers. It does not while it must upgrade. */
  takesDocuments(): boolean {
    return this.upgrades.takesDocuments()
  }

  pausedCollections(): readonly string[] {
    return this.upgrades.pausedCollections()
  }

  /** Call it with each delta from a peer, before the merge. One of a newer version may stop the device or its collection. */
  inspect(collection: string, { cells }: DocumentState): void {
    const view = this.views.defined.get(collection)
    const version = view && refusesNewer(view.schema) ? view.newerVersionIn(cells) : undefined
    if (version === undefined || this.#met.of(collection).includes(version)) return
    this.#met.add(collection, version)
    this.upgrades.refreshAndNotify()
  }

  #collectionVersions(): CollectionVersions[] {
    if (this.#isHeadless) return []
    const shared = [...this.views.defined].filter(([collection]) => this.#shared.has(collection))
    return shared.map(([collection, { schema }]) => ({
      collection,
      version: schema.version,
      policy: this.policies.of(collection),
      met: refusesNewer(schema) ? this.#met.of(collection) : [],
      running: this.fleet.running(collection),
      pauses: schema.newer === 'pause',
    }))
  }

  #layoutArrived(collection: string, chain: Chain): void {
    this.#changeView(collection, () => this.views.addPublished(collection, chain))
    const departure = this.views.defined.get(collection)?.schema.chain.departureFrom(chain)
    if (!departure) return
    const message = `Another device has other steps for "${collection}", so the two misread each other: ${departure} here.`
    this.#warnOnceStarted({ code: 'SCHEMA_MISMATCH', message, collection })
  }

  /** It waits one turn after the start, so that an app which is only now opening the store can listen first. */
  #warnOnceStarted(warning: Warning): void {
    if (this.#untilStart) this.#untilStart.push(warning)
    else void this.#clock.nextTurn().then(() => this.#listener.warning(warning))
  }

  #policyArrived(collection: string, { withdrawn = [] }: Policy): void {
    this.#changeView(collection, () => this.views.setWithdrawn(collection, withdrawn))
    this.upgrades.refresh()
  }

  #changeView(collection: string, change: () => void): void {
    const { signature } = this.views.of(collection)
    change()
    if (this.#isOpen && this.views.of(collection).signature !== signature) this.#listener.viewChanged(collection)
  }
}

function refusesNewer({ newer }: Schema): boolean {
  return newer === 'upgrade' || newer === 'pause'
}
