import type { DigestSet } from '@fieldmesh/core'
import {
  type Answer,
  type DigestSource,
  fingerprintOf,
  MAX_LISTED,
  MAX_LISTED_BYTES,
  PARTS,
  partsOf,
  type Question,
  reusingLast,
  shortDigest,
  sizeOfList,
} from './ranges.ts'

/**
 * The follower's half, which keeps nothing from one call to the next. It stops once its answers take about `mostBytes`,
 * and the leader then asks the rest again.
 */
export async function answerQuestions(
  source: DigestSource,
  questions: readonly Question[],
  salt: string,
  mostBytes: number,
): Promise<Answer[]> {
  const { digests } = reusingLast(source)
  const answers: Answer[] = []
  let bytes = 0
  for (const question of questions) {
    if (bytes >= mostBytes) break
    const { parts, listed } = await answer(await digests(question.collection), question, salt)
    bytes += sizeOfList(listed?.map(({ key }) => key) ?? parts?.map(({ start }) => start) ?? [])
    answers.push({ parts, listed })
  }
  return answers
}

async function answer(digests: DigestSet, question: Question, salt: string): Promise<Answer> {
  const tally = await digests.tally(question)
  if (fingerprintOf(tally, salt) === question.fingerprint) return { parts: undefined, listed: undefined }
  const listed = tally.count <= MAX_LISTED ? await digests.list(question) : undefined
  // Documents can arrive between the count and the list.
  if (listed && listed.length <= MAX_LISTED && sizeOfList(listed.map(({ key }) => key)) <= MAX_LISTED_BYTES) {
    return { parts: undefined, listed: listed.map(({ key, digest }) => ({ key, digest: shortDigest(digest) })) }
  }
  const parts = []
  for (const part of partsOf(question, await digests.cut(question, PARTS))) {
    const ofPart = await digests.tally(part)
    parts.push({ start: part.start, count: ofPart.count, fingerprint: fingerprintOf(ofPart, salt) })
  }
  return { parts, listed: undefined }
}
