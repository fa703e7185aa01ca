import { mkdtemp, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { ACTIVITIES, type Activity } from './activities.ts'
import { bundle } from './bundle.ts'
import { type Random, seeded } from './random.ts'
import { Round, type Setting } from './round.ts'
import { makeStock, type Stock } from './stock.ts'

const FIRST_GUESS_MS = 400
/** After each kill that lands, the next may come a little later, so that the very end of an activity is reached too. */
const STRETCH = 1.1
const MAX_MISSES = 20

/** Runs rounds in a scratch directory. One that fails throws, and leaves its files there. */
export class Crasher {
  readonly #scratch: string
  readonly #program: string
  readonly #stock: Stock
  readonly #spansMs = new Map<Activity, number>()

  private constructor(scratch: string, program: string, stock: Stock) {
    this.#scratch = scratch
    this.#program = program
    this.#stock = stock
  }

  static async prepare(scratch: string): Promise<Crasher> {
    const program = await bundle(new URL('device-main.ts', import.meta.url), join(scratch, 'program'))
    return new Crasher(scratch, program, await makeStock(scratch))
  }

  /** Tries until a kill lands inside the activity, and gives how many came just after it. Those are checked too. */
  async killDuring(activity: Activity, random: Random): Promise<number> {
    for (let misses = 0; misses < MAX_MISSES; misses++) {
      const spanMs = this.#spansMs.get(activity) ?? FIRST_GUESS_MS
      const durability = random() < 0.25 ? 'power' : 'process'
      const { landed, tookMs } = await this.#run(activity, random, {
        durability,
        moment: { delayMs: random() * spanMs },
      })
      this.#spansMs.set(activity, landed ? spanMs * STRETCH : tookMs)
      if (landed) return misses
    }
    throw new Error(`No kill of ${MAX_MISSES} landed inside "${activity}".`)
  }

  /** Chance seldom finds the moment between two renames. This kills before each in turn, and gives their number. */
  async killBeforeEachRename(activity: Activity): Promise<number> {
    for (let renames = 0; ; renames++) {
      const { landed } = await this.#run(activity, seeded(renames), {
        durability: 'process',
        moment: { fatalRename: renames + 1 },
      })
      if (!landed) return renames
    }
  }

  async #run(activity: Activity, random: Random, how: Pick<Setting, 'durability' | 'moment'>): Promise<Round> {
    const directory = await mkdtemp(join(this.#scratch, 'round-'))
    await using round = new Round({ program: this.#program, stock: this.#stock, directory, random, ...how })
    await ACTIVITIES[activity](round).catch((cause) => {
      throw new Error(`"${activity}" failed with ${JSON.stringify(how)}, in ${directory}: ${cause.message}`, { cause })
    })
    await rm(directory, { recursive: true })
    return round
  }
}
