package ladder

import (
	"cmp"
	"slices"
)

// only returns a new list of the items that pass the test.
func only[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), not(keep))
}

func without[T comparable](items, gone []T) []T {
	return only(items, func(item T) bool { return !slices.Contains(gone, item) })
}

func not[T any](test func(T) bool) func(T) bool { return func(item T) bool { return !test(item) } }

// ordered sorts a list in place, and drops repeats.
func ordered[T cmp.Ordered](items []T) []T {
	slices.Sort(items)
	return slices.Compact(items)
}
