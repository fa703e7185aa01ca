// A cell's path may have names that no field of an app can have. They start with NUL, and the next character says what
// they are for. Release 0.1 stores and passes on any such name, and shows none in a document that has a schema version.

export const STORED_KEY_MARK = '\0'

/** Under a list. This register says that the field is one, and beneath it is each item's first position, by item key. */
export const ITEMS_KEY = '\0!i'
/** Under a list. Beneath it is the position of each item that has been moved, by item key. */
export const MOVES_KEY = '\0!m'
/**
 * Under a list whose field was something else before. The items from before its stamp are replaced. That is the stamp of the
 * plain array that the list was made from, or the next one above the value that the list took the place of.
 */
export const SINCE_KEY = '\0!s'
/** Under a list, it is followed by an item's identity. The item's value is stored there as any field's is. */
export const ITEM_PREFIX = '\0#'
/** Under a field that `$max` or `$min` has written, it is followed by the writer. */
export const EXTREME_PREFIX = '\0%'

/** The keys that migrations make go on with a digit, so they sort after all of the above, as every ordinary name but '' does. */
export const FIRST_MIGRATION_KEY = '\u00000'

/** At the top of a document. Its history is beneath it. It sorts among the keys of migrations, so every layout hides it. */
export const HISTORY_KEY = '\0h'

/** Whether the name is one of those under which lists, `$max` and `$min` keep their cells. */
export function isMergeKey(name: string | undefined): boolean {
  return name !== undefined && name !== '' && name < FIRST_MIGRATION_KEY
}

/** Whether a migration step made the name, or it is the history's, or some later release made it. */
export function isMigrationKey(name: string | undefined): boolean {
  return name?.[0] === STORED_KEY_MARK && name >= FIRST_MIGRATION_KEY
}

export function isItemKey(name: string | undefined): boolean {
  return name?.startsWith(ITEM_PREFIX) === true
}
