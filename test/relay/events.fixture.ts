import { onTestFinished } from 'vitest'

/** Opens the relay's server-sent events. `changes` grows as they arrive, each with its cursor. */
export async function listen({ http, authorization }, query = '', headers = {}) {
  const stop = new AbortController()
  onTestFinished(() => stop.abort())
  const response = await fetch(`${http}/v1/changes${query}`, {
    headers: { authorization, ...headers },
    signal: stop.signal,
  })
  const changes = []
  const read = async () => {
    let text = ''
    for await (const piece of response.body.pipeThrough(new TextDecoderStream())) {
      const events = (text + piece).split('\n\n')
      text = events.pop()
      for (const event of events) {
        const [, cursor, data] = /^id: (.*)\nevent: change\ndata: (.*)$/.exec(event) ?? []
        if (cursor) changes.push({ cursor, ...JSON.parse(data) })
      }
    }
  }
  read().catch(() => {})
  return { changes, brief: () => changes.map(({ type, id }) => `${type} ${id}`), close: () => stop.abort() }
}
