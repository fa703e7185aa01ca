import type { Mesh } from './mesh.ts'
import { LATEST } from './releases.ts'
import { count, line, verdict } from './report.ts'

export async function orderSupplies({ office }: Mesh): Promise<void> {
  const supplies = { cones: { qty: 10, price: 4.35 }, paint: { qty: 2, price: 19.99 } }
  await office.ask('update', 'JFK', { $set: { supplies } })
  line('office', 'orders cones and paint for JFK, as line items priced in dollars')
}

export async function workOnOldApp({ office, couch }: Mesh): Promise<void> {
  await couch.ask('update', 'JFK', { $set: { town: 'Queens', lat: 40.6413 } })
  line('JFK', 'couch sets town to "Queens" and lat to 40.6413, in the names of v1')
  await couch.ask('update', 'JFK', { $inc: { 'supplies.cones.qty': 5 }, $unset: { 'supplies.paint': true } })
  await office.ask('update', 'JFK', {
    $inc: { 'supplies.cones.cents': 15 },
    $set: { 'supplies.salt': { quantity: 1, cents: 800 } },
  })
  line("JFK's supplies", 'couch adds 5 cones and voids the paint; the office puts cones up 15 cents and adds salt')
}

export async function returnFromCouch(mesh: Mesh): Promise<void> {
  const { office, couch } = mesh
  await office.ask('setPolicy', { message: 'Install the new app from the office share' })
  await mesh.meet(couch)
  line('fleet', (await office.ask('fleet')).join(', '))

  const { city, position, supplies } = await office.ask('get', 'JFK')
  const migrated = `the office reads JFK as city "${city}", position ${JSON.stringify(position)}`
  verdict('its work is kept', migrated, [city, position], ['Queens', [40.6413, -73.77892556]])
  const lines = { cones: { quantity: 15, cents: 450 }, salt: { quantity: 1, cents: 800 } }
  verdict('so are its lines', 'the office reads 15 cones at 450 cents, the salt, and no paint', supplies, lines)

  const notices = await couch.ask('upgradeNotices')
  const { have, need, message } = notices[0] ?? {}
  verdict('it is told', `has v${have}, needs v${need}: "${message}"`, [notices.length, have, need], [1, 1, LATEST])
  const { runway } = await couch.ask('get', 'SEA')
  verdict('it takes nothing', "couch has not taken north's edit of SEA", runway, undefined)
}

export async function upgradeCouch(mesh: Mesh): Promise<void> {
  const { north, south, couch } = mesh
  await couch.start(LATEST)
  await mesh.meet(north, south, couch)
  const { runway } = await couch.ask('get', 'SEA')
  verdict('it catches up', `couch reads SEA with runway "${runway}"`, runway, 'wet')
  line('migrate()', `the office stores ${count(await mesh.office.ask('migrate'))} airports at v${LATEST}`)
  await mesh.meet(north, south, couch)
}
