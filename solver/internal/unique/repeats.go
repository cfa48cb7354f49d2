// Package unique finds the names that a list holds twice.
package unique

// fewNames is how many are quicker to compare in pairs than to hash.
const fewNames = 8

// Repeats returns the indexes at which a list has a name that it had before.
// Most lists are short or sorted, and then it needs no set of names.
func Repeats(count int, name func(int) string) (repeated map[int]bool) {
	distinct := true
	for i := 1; i < count && distinct; i++ {
		if count > fewNames {
			distinct = name(i-1) < name(i)
			continue
		}
		for k := range i {
			distinct = distinct && name(k) != name(i)
		}
	}
	if distinct {
		return nil
	}
	repeated, seen := map[int]bool{}, make(map[string]bool, count)
	for i := range count {
		if seen[name(i)] {
			repeated[i] = true
		}
		seen[name(i)] = true
	}
	return repeated
}
