// tsconfig.portable.json reads this in place of platform-node, which would bring in all of Node's types. The sdk's wiring
// takes one type from that package, and only passes its values on.

export type Attachment = unknown
