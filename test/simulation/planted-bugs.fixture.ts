/** Faults that the simulator must find. Each replaces `sound` by `broken` in its bundle, and never in the source. */
export const PLANTED_BUGS = {
  'a removal also takes writes that it never saw': {
    file: 'packages/core/src/cells/draft.ts',
    sound: 'const seen = cellsWithin(this.#seen, path)',
    broken:
      'const seen = cellsWithin(this.#seen, path).map((cell) => ({ ...cell, stamp: { ...cell.stamp, time: this.#stamp.time - 1 } }))',
  },
  'a stamp trusts the wall clock': {
    file: 'packages/core/src/cells/draft.ts',
    sound: 'Math.max(author.nowMs, newestTime(known) + 1)',
    broken: 'Math.max(author.nowMs, Math.min(newestTime(known) + 1, author.nowMs + 1000))',
  },
  'a purge keeps the cells that it should erase': {
    file: 'packages/core/src/cells/merge.ts',
    sound: 'delta.generation > state.generation ? delta : state',
    broken:
      'delta.generation > state.generation ? { ...delta, cells: normalise([...state.cells, ...delta.cells]) } : state',
  },
  'a migration is a fresh write': {
    file: 'packages/schema-guard/src/migration/adopt.ts',
    sound: 'const kept = [...raised,',
    broken:
      'const kept = [...raised.map((cell) => ({ ...cell, stamp: cell.kind ? cell.stamp : { ...cell.stamp, time: cell.stamp.time + 1000 } })),',
  },
  'a copied or restored store keeps its writer': {
    file: 'packages/store/src/device/writers.ts',
    sound: 'this.#known = known?.deviceId',
    broken:
      "if (known) this.current = Buffer.from(known.writers.at(-1), 'hex').toString('latin1')\nthis.#known = known?.deviceId",
  },
  'a write is acknowledged before its fsync': {
    file: 'packages/platform-node/src/journal/journal.ts',
    sound: 'await this.#sync(half.file)',
    broken: 'await null',
  },
  'the journal is emptied before Level has synced its commits': {
    file: 'packages/platform-node/src/level/level-key-value.ts',
    sound: 'sync: true',
    broken: 'sync: false',
  },
  'a scan misses the commits that are on their way to Level': {
    file: 'packages/platform-node/src/journal/journal.ts',
    sound: 'this.#older.writes.over(level)',
    broken: 'level',
  },
  'a torn commit is left in the journal': {
    file: 'packages/platform-node/src/journal/journal.ts',
    sound: 'await this.#newer.file.truncate(this.#newer.bytes)',
    broken: '',
  },
  'the journal is replayed in the order of its files': {
    file: 'packages/platform-node/src/journal/replay.ts',
    sound: 'new Map(commits.flatMap(',
    broken: 'new Map(found.flatMap(({ records }) => unmoved(records, moved)).flatMap(',
  },
  'a gap between the files of the journal is not noticed': {
    file: 'packages/platform-node/src/journal/replay.ts',
    sound: 'await noteGap()',
    broken: 'await null',
  },
  'an abandoned transaction keeps its writes': {
    file: 'packages/store/src/commit/commit-queue.ts',
    sound: 'undo()',
    broken: '',
  },
  'an index keeps the entry of an old value': {
    file: 'packages/store/src/derivations/indexes.ts',
    sound: 'for (const group of stale)',
    broken: 'for (const group of is ? [] : stale)',
  },
  'a live query misses a change made while it reads': {
    file: 'packages/store/src/results/live-query.ts',
    sound: 'if (this.#deferred) this.#deferred.set(key, document)',
    broken: 'if (this.#deferred) return',
  },
  'a new child does not keep its parent alive': {
    file: 'packages/store/src/editing/editor.ts',
    sound: 'parent.touch()',
    broken: '',
  },
  'eviction drops the last copy': {
    file: 'packages/replication/src/mesh/last-copies.ts',
    sound: 'return [...unkept]',
    broken: 'return []',
  },
  'a change stops being pending before the peer has it': {
    file: 'packages/replication/src/deltas/tickets.ts',
    sound: 'this.#latest.set(collection, written)',
    broken: 'this.#latest.set(collection, written); this.#answered(position)',
  },
  'a round does not pull a document that differs': {
    file: 'packages/replication/src/session/range-exchange.ts',
    sound: 'if (!mine || shortDigest(mine.digest) !== digest)',
    broken: 'if (!mine)',
  },
  'a round trusts the lists of latest changes, and skips its proof': {
    file: 'packages/replication/src/session/lead-round.ts',
    sound: 'await this.#resolve([...claims.values()], summary.offered)',
    broken:
      'await this.#resolve([...claims.values()].filter(({ collection }) => !memory.hasTriedShortcut || !this.#bothKeepWhole(collection)), summary.offered)',
  },
  'a subscriber gets no edit of a document that left its filter': {
    file: 'packages/replication/src/deltas/peer-wants.ts',
    sound: ' || this.#has.get(collection)?.has(key) === true',
    broken: '',
  },
  'a subscriber is sent a document as it was before it left the filter': {
    file: 'packages/replication/src/deltas/delta-sender.ts',
    sound: 'wanted[at] = current',
    broken: 'continue',
  },
  'subscribers send each other all that they hold in every round': {
    file: 'packages/replication/src/session/shares.ts',
    sound: 'const listed = documents.map(({ key, digest }) => ({ key, digest: shortDigest(digest) }))',
    broken: "const listed = documents.map(({ key }) => ({ key, digest: '' }))",
  },
  'a large document starts again on each link': {
    file: 'packages/replication/src/deltas/pieces.ts',
    sound: ' ?? this.#cache.get(assembly.scope, hash)',
    broken: '',
  },
  'an attachment resumes only at a whole chunk': {
    file: 'packages/store/src/attachments/local-blob-store.ts',
    sound: 'length > 0 && length < chunkLength(size, index)',
    broken: 'false',
  },
  'pushes are as large on a weak link as on a fast one': {
    file: 'packages/replication/src/deltas/pushes.ts',
    sound: 'Math.min(MAX_PUSH_BYTES, this.#options.pacer.stepBytes * this.#compression)',
    broken: 'MAX_PUSH_BYTES',
  },
  'bulk may queue on a link for minutes': {
    file: 'packages/replication/src/wire/pacer.ts',
    sound: 'const QUEUEING_MS = 500',
    broken: 'const QUEUEING_MS = 500_000',
  },
  'devices that dial each other over a distant link close both links': {
    file: 'packages/replication/src/session/link.ts',
    sound: 'const CONNECTING_ROUND_TRIPS = 7',
    broken: 'const CONNECTING_ROUND_TRIPS = 0',
  },
  'queued deltas of one document replace each other': {
    file: 'packages/replication/src/deltas/outbox.ts',
    sound: 'merge(decodeRecord(entry.delta.record), decodeRecord(record))',
    broken: 'decodeRecord(record)',
  },
  'a live query that fails takes the others with it': {
    file: 'packages/store/src/results/live-queries.ts',
    sound: 'live.fail(error)',
    broken: 'throw error',
  },
  'a write that fails after landing is taken to be absent': {
    file: 'packages/store/src/commit/commit-path.ts',
    sound: 'this.#doubtful = batch',
    broken: '',
  },
  'a live query runs its pattern with no limit': {
    file: 'packages/store/src/results/live-query.ts',
    sound: 'bounded ? bounded(match) : match()',
    broken: 'match()',
  },
  'a subscriber takes its cascade to be complete': {
    file: 'packages/store/src/collection/delete-calls.ts',
    sound: '!custody.keepsWhole(child)',
    broken: 'false',
  },
  'a directory is checked only once': {
    file: 'packages/platform-node/src/journal/place-checks.ts',
    sound: 'this.#cancelTimer = undefined',
    broken: 'return',
  },
  'a gap in the log is not repaired': {
    file: 'packages/sdk/src/assemble.ts',
    sound: 'await repairAll(store, pace).then(backend.gap.repaired)',
    broken: 'await backend.gap.repaired()',
  },
  "a peer reads a subscriber's documents without its steps": {
    file: 'packages/schema-guard/src/views/subscriber-view.ts',
    sound: 'const { cells } = migrateCells(stored, shape)',
    broken: 'const cells = [...stored]',
  },
  'a peer reads the edits that a subscriber rejects': {
    file: 'packages/schema-guard/src/views/subscriber-view.ts',
    sound: 'cells.filter(({ version }) => version >= floor)',
    broken: 'cells',
  },
  'an app that rejects older work shows it': {
    file: 'packages/schema-guard/src/definition/schema.ts',
    sound: "older === 'reject' ? version : minVersion",
    broken: 'minVersion',
  },
  'a write-only device is not told of a purge': {
    file: 'packages/replication/src/deltas/inbox.ts',
    sound: 'purges.push(barePurge(delta, receipt.purgedTo))',
    broken: 'continue',
  },
  'an invite is sent what it may not read': {
    file: 'packages/replication/src/access/gate.ts',
    sound: '[ownGrant ?? ALL_RIGHTS, peerGrant ?? ALL_RIGHTS]',
    broken: '[ALL_RIGHTS, ALL_RIGHTS]',
  },
  'each eviction renews the writer': {
    file: 'packages/store/src/commit/eviction-notes.ts',
    sound: 'header.notes >= MAX_NOTES',
    broken: 'true',
  },
  'an evicted counter is extended from the wrong place': {
    file: 'packages/store/src/commit/eviction-notes.ts',
    sound: 'note.writer : writers.another()',
    broken: 'note.writer : note.writer',
  },
  'a photo is handed over to a peer that will not keep it': {
    file: 'packages/replication/src/attachments/deliveries.ts',
    sound: 'answer === Keeping.kept && !crossed.has(id)',
    broken: 'true',
  },
  'a photo stays pending after its keeper has promised': {
    file: 'packages/replication/src/attachments/deliveries.ts',
    sound: 'answer === Keeping.kept && !crossed.has(id)',
    broken: 'false',
  },
  'a move brings back a removed list item': {
    file: 'packages/core/src/cells/draft.ts',
    sound: 'if (!moved) this.#write([...path, key], value, false)',
    broken:
      'if (moved) this.#add([...path, ITEMS_KEY, key], Kind.register, [...position]); this.#write([...path, key], moved ? {} : value, false)',
  },
  'a move is lost, as a list item keeps its first place': {
    file: 'packages/core/src/cells/lists.ts',
    sound: 'move && compareStamps(move.stamp, first.stamp) > 0 ? move : first',
    broken: 'first',
  },
  'a whole list that is set gives new identities to the items that it keeps': {
    file: 'packages/core/src/cells/draft.ts',
    sound: 'const how = matchItems(current, values)',
    broken: 'const how = matchItems([], values)',
  },
  'a declared list stays a plain array': {
    file: 'packages/schema-guard/src/layout/chain.ts',
    sound: 'version >= this.version && mergeRules.hasLists',
    broken: 'false',
  },
  'devices that add the same value to a list as a set each add their own': {
    file: 'packages/core/src/cells/draft.ts',
    sound: 'how.isSet ? memberKey',
    broken: 'false ? memberKey',
  },
  '$max merges by time': {
    file: 'packages/core/src/cells/extremes.ts',
    sound: 'if (!latest) return plain',
    broken: 'return latest ?? plain',
  },
  '$max merges ranks by the alphabet': {
    file: 'packages/core/src/cells/extremes.ts',
    sound: 'const ranks = ranksIn(extremes)',
    broken: 'const ranks = []',
  },
  '$max outlives a later $set': {
    file: 'packages/core/src/cells/extremes.ts',
    sound: 'stamp.time > plain.stamp.time',
    broken: 'true',
  },
  'a default brings back a removed line': {
    file: 'packages/schema-guard/src/migration/migrate-cells.ts',
    sound: 'migrated.conditional.push(cell)',
    broken: 'continue',
  },
  'a default makes the object around it': {
    file: 'packages/schema-guard/src/layout/stages.ts',
    sound: 'step.createParents === false',
    broken: 'false',
  },
  'an increment is not scaled': {
    file: 'packages/core/src/cells/draft.ts',
    sound: 'this.#stored(amount, path) as number',
    broken: 'amount',
  },
  'a cursor outlives the changes that a restore takes away': {
    file: 'packages/store/src/feed/cursor.ts',
    sound: '!hasPassedThrough(source, horizon)',
    broken: 'false',
  },
  'the feed does not tell of a change of definitions': {
    file: 'packages/store/src/feed/store-feed.ts',
    sound: 'entry.number > since',
    broken: 'false',
  },
  'the feed does not tell of an eviction': {
    file: 'packages/store/src/feed/store-feed.ts',
    sound: '!stored || stored.number === entry.number',
    broken: 'stored?.number === entry.number',
  },
}
