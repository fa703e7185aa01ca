import { once } from 'node:events'
import { toJson } from 'fieldmesh'

/** Waits for a slow reader, so that a large result is never held in memory. */
export async function write(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain')
}

export function jsonOf(value: unknown): string {
  return JSON.stringify(toJson(value))
}

/** The result as JSON for a script, or else as words for a person. */
export function report({ json }: { json?: boolean }, result: unknown, words: () => string): Promise<void> {
  return write(`${json ? jsonOf(result) : words()}\n`)
}

export async function writeJsonArray(items: AsyncIterable<unknown>): Promise<void> {
  let separator = '['
  for await (const item of items) {
    await write(`${separator}\n${jsonOf(item)}`)
    separator = ','
  }
  await write(separator === '[' ? '[]\n' : '\n]\n')
}

/** Something beside the result, on stderr. */
export function note(message: string): void {
  console.error(printable(message))
}

/** Users' text must not move the cursor, change the colours or turn the line round. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`
}

/** As in "3 changes and 2 attachments pending". Attachments are named only if there are any. */
export function describePending(changes: number, attachments: { readonly count: number }): string {
  const andAttachments = attachments.count > 0 ? ` and ${counted(attachments.count, 'attachment')}` : ''
  return `${counted(changes, 'change')}${andAttachments} pending`
}
