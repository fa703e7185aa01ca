import {
  ALL_RIGHTS,
  type ByteReader,
  type Environment,
  FieldmeshError,
  hashOf,
  makeBytes,
  malformed,
  mayUse,
  toLatin1,
} from '@fieldmesh/core'
import { checkGrant, type Grant } from '../access/grant.ts'
import type { Membership } from '../access/membership.ts'
import type { Call } from '../wire/calls.ts'
import { byteString, bytes, type Codec, flag, list, struct, text, uint } from '../wire/codec.ts'
import { type Frames, FrameType } from '../wire/frames.ts'
import { Interest, type InterestData, type Matching } from './interest.ts'
import { MAX_PRIORITIES, TAKE, TAKE_WITH_PAUSES, TAKE_WITH_SHARES, TAKE_WITH_VIEWS } from './messages.ts'
import { pausesAsSubscriptions } from './pause-fallback.ts'

/** What a release speaks. Two peers use the highest version, and the capabilities, that both have. */
export interface Dialect {
  readonly versions: readonly number[]
  readonly capabilities: readonly string[]
}

/** What the two ends of a link both speak. Release 0.1 has version 1, and of the capabilities only `deflate`. */
export interface Agreement {
  readonly version: number
  /** Frames may be compressed. */
  readonly deflate: boolean
  /** Large records, answers and attachments go in steps that fit the link, and collections in an order of priority. */
  readonly steps: boolean
  /** Attachments can be located in batches, and a device can promise to keep one. */
  readonly custody: boolean
  /** A subscription comes with the schema steps through which its filter reads documents. */
  readonly views: boolean
  /** A device can say that it has paused some collections, and takes the others. It needs `views`. */
  readonly pauses: boolean
  /** Each end says whether it is a relay, whose acknowledgements `deliverTo` relies on. It needs `steps`. */
  readonly receipts: boolean
  /** A subscriber is given cursors, can go on from one, and can do without deleted documents. It needs `pauses`. */
  readonly shares: boolean
  /** A round can open with lists of each end's latest changes. It needs `steps` and `shares`. */
  readonly hints: boolean
}

type Capability = Exclude<keyof Agreement, 'version'>

export const DIALECT: Dialect = {
  versions: [1],
  capabilities: [
    'deflate',
    'steps',
    'custody',
    'views',
    'pauses',
    'receipts',
    'shares',
    'hints',
  ] satisfies Capability[],
}

export interface Device {
  readonly id: string
  readonly name: string
}

/** What the handshake has learnt of a peer that it admits. */
export interface Admission {
  readonly peer: Device
  /** `undefined` if the peer was given the mesh key. */
  readonly grant: Grant | undefined
  /** How far the peer's clock is ahead of this one. */
  readonly skewMs: number
  /** Known to both ends and new for each link, so that two fingerprints which collide once do not do so again. */
  readonly salt: string
  readonly agreed: Agreement
  readonly roundTripMs: number
  /** The collections that the peer wants first, and its replica's incarnation. A 0.1 peer gives neither. */
  readonly priority: readonly string[]
  readonly incarnation: string
  /** Whether the peer says that it is a headless relay. A 0.1 peer cannot. */
  readonly isRelay: boolean
  /** What each end said that it wants. */
  readonly said: Required<InterestData>
  readonly heard: Interest
}

/** What the handshake needs of this device. */
export interface Greeter extends Pick<Matching, 'subscriberViewOf'> {
  readonly device: Device
  readonly membership: Membership
  readonly environment: Environment
  readonly dialect: Dialect
  readonly priority?: readonly string[]
  readonly incarnation?: string
  /** Whether this device is a headless relay. */
  readonly isRelay?: boolean
  interest(): Interest
  isRevoked(inviteId: string): boolean
}

const NONCE_BYTES = 16
const MAX_NAME_LENGTH = 200

// A later release may add fields to the end of these, which this one then ignores. The hello grows by capabilities.
const HELLO = struct({ versions: list(uint, 64), capabilities: list(text, 64), nonce: byteString(NONCE_BYTES) })
const PROOF = struct({ proof: bytes })
const INTRODUCTION = struct({ id: text, name: text, clockMs: uint })
/** It follows the introduction and the interest in the same frame, if both ends have the capability `steps`. */
const POSTSCRIPT = struct({ priority: list(text, MAX_PRIORITIES), incarnation: byteString(32) })

/**
 * Each end sends three frames: a hello with its dialect, a proof of membership, and an introduction. Nothing about the
 * device or its data is sent until the peer's proof has been verified.
 */
export async function handshake(frames: Frames, greeter: Greeter): Promise<Admission> {
  const { device, membership, environment, dialect } = greeter
  const { localId, remoteId, dialled } = frames.stream
  if (localId === remoteId) throw new FieldmeshError('INVALID_OPTION', "That is this device's own address.")

  const nonce = toLatin1(environment.randomBytes(NONCE_BYTES))
  const mine = { ...dialect, nonce }
  send(frames, FrameType.hello, HELLO, mine)
  const theirs = HELLO.read(await receive(frames, FrameType.hello))
  const agreed = agree(dialect, theirs)

  // A proof covers both hellos and names its sender and receiver. So it is refused if it is sent back to its maker, or
  // replayed on another link.
  const salt = hashOf((writer) => {
    for (const hello of dialled ? [mine, theirs] : [theirs, mine]) HELLO.write(writer, hello)
  })
  send(frames, FrameType.proof, PROOF, { proof: membership.prove(challenge(salt, localId, remoteId)) })
  const provedMs = environment.elapsedMs()
  const { proof } = PROOF.read(await receive(frames, FrameType.proof))
  const grant = membership.verify(challenge(salt, remoteId, localId), proof)
  if (grant) checkGrant(grant, environment.now(), greeter.isRevoked)
  frames.admit(agreed.deflate ? environment : undefined)

  // The listening end speaks last, so once the dialling end is admitted, the link exists at both.
  const rights = grant ?? ALL_RIGHTS
  const shown = greeter.interest().shownTo(rights, agreed.views)
  // The session names the other collections as soon as it begins.
  const said = agreed.pauses ? shown : pausesAsSubscriptions(shown, () => [])
  const wants = takeCallOf(agreed).request
  const introduce = (): void =>
    frames.send(FrameType.introduction, (writer) => {
      INTRODUCTION.write(writer, { ...device, clockMs: environment.now() })
      wants.write(writer, said)
      if (!agreed.steps) return
      const priority = (greeter.priority ?? []).filter((collection) => mayUse(rights, collection))
      POSTSCRIPT.write(writer, { priority, incarnation: greeter.incarnation ?? '' })
      if (agreed.receipts) flag.write(writer, greeter.isRelay === true)
    })
  const askedMs = dialled ? environment.elapsedMs() : provedMs
  if (dialled) introduce()
  const body = await receive(frames, FrameType.introduction)
  const roundTripMs = environment.elapsedMs() - askedMs
  const { id, name, clockMs } = INTRODUCTION.read(body)
  const wanted = wants.read(body)
  const postscript = agreed.steps ? POSTSCRIPT.read(body) : { priority: [], incarnation: '' }
  const isRelay = agreed.receipts && flag.read(body)
  if (!dialled) introduce()
  return {
    peer: { id: id.slice(0, MAX_NAME_LENGTH), name: name.slice(0, MAX_NAME_LENGTH).toWellFormed() },
    grant,
    skewMs: clockMs - environment.now(),
    salt,
    agreed,
    roundTripMs,
    ...postscript,
    isRelay,
    said,
    heard: interestOf(wanted, greeter),
  }
}

function agree(mine: Dialect, theirs: Dialect): Agreement {
  const shared = mine.versions.filter((version) => theirs.versions.includes(version))
  if (shared.length === 0) {
    const versions = `versions ${mine.versions.join(', ')} and ${theirs.versions.join(', ')}`
    throw new FieldmeshError('INCOMPATIBLE', `The devices speak sync protocol ${versions}. Upgrade the older one.`)
  }
  const both = (name: Capability): boolean => mine.capabilities.includes(name) && theirs.capabilities.includes(name)
  return {
    version: Math.max(...shared),
    deflate: both('deflate'),
    steps: both('steps'),
    custody: both('custody'),
    views: both('views'),
    pauses: both('views') && both('pauses'),
    receipts: both('steps') && both('receipts'),
    shares: both('views') && both('pauses') && both('shares'),
    hints: both('steps') && both('views') && both('pauses') && both('shares') && both('hints'),
  }
}

/** The fullest form of "what I want" that both ends speak. */
export function takeCallOf({ views, pauses, shares }: Agreement): Call<InterestData, undefined> {
  if (shares) return TAKE_WITH_SHARES
  return pauses ? TAKE_WITH_PAUSES : views ? TAKE_WITH_VIEWS : TAKE
}

/** A peer's interest, whose patterns are given only so long to run. */
export function interestOf(
  data: InterestData,
  { environment, subscriberViewOf }: Pick<Greeter, 'environment' | 'subscriberViewOf'>,
): Interest {
  return new Interest(data, { bounded: environment.bounded, subscriberViewOf })
}

function challenge(salt: string, from: string, to: string): Uint8Array {
  return makeBytes((writer) => {
    writer.text('fieldmesh link proof')
    writer.rawString(salt)
    writer.text(from)
    writer.text(to)
  })
}

function send<T>(frames: Frames, type: number, codec: Codec<T>, message: T): void {
  frames.send(type, (writer) => codec.write(writer, message))
}

async function receive(frames: Frames, type: number): Promise<ByteReader> {
  const frame = await frames.receive()
  if (frame.type !== type) throw malformed(`the greeting has a frame of type ${frame.type} where ${type} belongs`)
  return frame.body
}
