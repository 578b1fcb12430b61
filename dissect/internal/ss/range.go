package ss

// NarrowRange is the size up to which each identity of a range counts as a user.
const NarrowRange = 256
