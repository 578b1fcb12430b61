package ss

// NarrowRange is the most identities that a range may hold for each of them to count as a user.
const NarrowRange = 256
