import assert from 'node:assert/strict'

// Any device may take a photo or look at one, and subscribers clear theirs out. The first device keeps them all.

export const PHOTO_EVENTS = {
  attach({ random, photos }, device) {
    const photo = { _id: photos.length, bytes: random.bytes(random.between(20, 3000)), maker: device }
    photos.push(photo)
    device.call(async ({ db }) => {
      photo.token = await db.attachments.put(photo.bytes)
      await db.collection('photos').insert({ _id: photo._id, visit: { photos: [photo.token] } })
      // A clock that jumps can end the grace between the two calls.
      photo.isAttached = await db.attachments.has(photo.token)
    })
  },

  view({ random, photos }, device) {
    const { token } = random.pick(photos) ?? {}
    if (token) device.call(({ db }) => db.attachments.fetch(token, { timeout: 2000 }))
  },

  clearOut({ random, devices }) {
    random.pick(devices.filter(({ site }) => site))?.call(async ({ db }) => {
      await db.collection('photos').evict({})
      await db.attachments.gc()
    })
  },
}

/** A photo can be lost only with a disk that answered for it: its maker's or the keeper's. */
function safePhotos({ devices: [keeper], photos }) {
  return photos.filter(({ maker, isAttached }) => isAttached && !maker.hasLostFiles && !keeper.hasLostFiles)
}

/** It holds at every moment. */
export function checkHandOvers(world) {
  for (const { _id, maker, token } of safePhotos(world)) {
    const isPending = maker.running?.db.sync.status().pendingAttachments.count !== 0
    assert(
      isPending || world.devices[0].disk.hasAttachment(token.$attachment),
      `Photo ${_id} is neither pending nor kept`,
    )
  }
}

export async function checkPhotos(world) {
  const { devices, photos } = world
  const { db } = devices[0].running
  for (const photo of safePhotos(world)) {
    if (!(await db.collection('photos').get(photo._id))) continue
    assert(await db.attachments.has(photo.token), `The keeper lacks photo ${photo._id} of ${photo.maker.name}`)
    const bytes = await (await db.attachments.fetch(photo.token)).bytes()
    assert(Buffer.compare(bytes, photo.bytes) === 0, `Photo ${photo._id} has other bytes`)
  }
  const undelivered = new Set(photos.map(({ _id }) => _id))
  for (const { _id } of await db.collection('photos').find()) undelivered.delete(_id)
  if (photos.some(({ _id, token }) => token && undelivered.has(_id))) return
  const pendingAt = () => devices.find(({ running }) => running.db.sync.status().pendingAttachments.count > 0)?.name
  // A maker that missed the news of a fetch asks again within a minute.
  if (pendingAt()) await world.time.pause(65_000)
  assert(!pendingAt(), `${pendingAt()} still has pending attachments`)
}
