/** Runs a task one at a time. Each call resolves when a run that began after it has ended; calls share that run. */
export function coalesce(task: () => Promise<void>): () => Promise<void> {
  let previous: Promise<unknown> = Promise.resolve()
  let next: Promise<void> | undefined
  return () => {
    if (next) return next
    const run = previous.then(() => {
      next = undefined
      return task()
    })
    next = run
    previous = run.catch(() => {})
    return run
  }
}
