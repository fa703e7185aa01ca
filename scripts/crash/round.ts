import assert from 'node:assert/strict'
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import type { Remains } from './checks.ts'
import { Child } from './child.ts'
import { has, type Orders, type Report, type Task } from './orders.ts'
import type { Random } from './random.ts'
import type { Stock } from './stock.ts'

export interface Device {
  readonly orders: Orders
  readonly child: Child<Report>
}

export interface Setting {
  readonly program: string
  readonly stock: Stock
  readonly random: Random
  /** Empty, and this round's own. */
  readonly directory: string
  readonly durability: Orders['durability']
  /** How long after the activity begins to kill; or the rename before which the process is to kill itself. */
  readonly moment: { readonly delayMs: number } | { readonly fatalRename: number }
}

/** The processes of one round. */
export class Round implements AsyncDisposable {
  readonly stock: Stock
  readonly random: Random
  /** Whether the kill came after the activity had begun and before it had ended, by the process's own word. */
  landed = false
  /** How long the activity ran. */
  tookMs = 0
  readonly #setting: Setting
  readonly #children: Child<Report>[] = []

  constructor(setting: Setting) {
    this.#setting = setting
    this.stock = setting.stock
    this.random = setting.random
  }

  pathOf(name: string): string {
    return join(this.#setting.directory, name)
  }

  /** Puts a copy of the stock where the device of this name will look. */
  stockUp(name = 'device'): void {
    cpSync(this.stock.store, this.pathOf(name), { recursive: true })
  }

  start(task: Task, more: Partial<Orders> = {}): Device {
    const { program, durability, moment } = this.#setting
    const { name = 'device' } = more
    const orders: Orders = { task, name, path: this.pathOf(name), release: 'first', durability, ...moment, ...more }
    const child = new Child<Report>(program, orders)
    this.#children.push(child)
    return { orders, child }
  }

  /** A peer must outlive it, and close cleanly. `witness` is whichever of the two reports the activity. */
  async kill(victim: Device, peer?: Device, witness = victim): Promise<Remains> {
    const { moment } = this.#setting
    const { child } = witness
    await child.until('it began', (reports) => has(reports, 'begun'))
    const startMs = performance.now()
    const ended = child.until('its activity ended', (reports) => has(reports, 'ended')).catch(() => {})
    await Promise.race('delayMs' in moment ? [ended, setTimeout(moment.delayMs, null, { ref: false })] : [ended])
    this.tookMs = performance.now() - startMs
    assert.ok(await victim.child.kill(), 'The process failed before it could be killed.')
    if (peer) assert.equal(await peer.child.finish(), 0, 'The peer did not close cleanly.')
    this.landed = !has(child.messages, 'ended')
    return remainsOf(victim)
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.#children.map((child) => child.kill()))
  }
}

export function remainsOf({ orders, child }: Device): Remains {
  return { ...orders, reports: child.messages }
}
