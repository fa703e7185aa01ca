import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { orderSupplies, returnFromCouch, upgradeCouch, workOnOldApp } from './couch.ts'
import { shareReport } from './field-report.ts'
import { crashAndGoOn, showDecisions, workApart } from './merging.ts'
import { Mesh } from './mesh.ts'
import { LATEST } from './releases.ts'
import { count, heading, line, verdict } from './report.ts'
import { watch } from './watch.ts'

const directory = await mkdtemp(join(tmpdir(), 'fieldmesh-demo-'))
const mesh = new Mesh(directory)
const { office, north, south, couch } = mesh

try {
  heading('Four devices start on v1 of an app, each with its own process and directory')
  await Promise.all(mesh.all.map((device) => device.start(1)))
  line('office', `loads ${count(await office.ask('loadAirports'))} airports`)
  await orderSupplies(mesh)
  await mesh.meet(north, couch)
  line('south', 'is on a 512 kbit/s link with a round trip of 100 ms, which is cut after every 50 kB')
  await mesh.whileLinked([south], async () => {}, { kbits: 512, roundTripMs: 100, cutAfterBytes: 50_000 })
  const { count: airports } = await south.ask('summary')
  verdict('south', `has all ${count(airports)} airports`, airports, (await office.ask('summary')).count)

  heading(`All but one upgrade to v${LATEST}, and they work apart`)
  await Promise.all([office, north, south].map((device) => device.start(LATEST)))
  await workApart(mesh)
  await workOnOldApp(mesh)
  heading('One crashes')
  await crashAndGoOn(mesh)
  heading('The three meet again')
  await mesh.meet(north, south)
  await showDecisions(mesh)
  heading('Two of them share an image and a note')
  await shareReport(mesh)
  await mesh.compareHashes([office, north, south])

  heading('The couch device returns, two versions behind')
  await returnFromCouch(mesh)
  heading(`It restarts on v${LATEST}`)
  await upgradeCouch(mesh)
  await mesh.compareHashes(mesh.all)

  if (process.argv.includes('--watch')) {
    heading('They link to a relay, and go on working')
    await watch(mesh, directory)
  }
} finally {
  await Promise.all(mesh.all.map((device) => device.stop()))
  await rm(directory, { recursive: true, force: true })
}
