package same

import "slices"

// Memory reports whether two lists are one in memory.
func Memory[T any](a, b []T) bool { return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0]) }

// Items is slices.Equal, but does not read a list that both share.
func Items[T comparable](a, b []T) bool { return Memory(a, b) || slices.Equal(a, b) }
