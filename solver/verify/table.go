package verify

// table is a map with dense keys that is emptied in constant time, so one
// serves every flow in turn. The zero value is empty.
type table[K id | linkID, V any] struct {
	slots []slot[V]
	round int
}

// slot holds a value if its stamp is one more than the table's round.
type slot[V any] struct {
	stamp int
	value V
}

func (t *table[K, V]) clear() { t.round++ }

func (t *table[K, V]) has(key K) bool {
	return int(key) < len(t.slots) && t.slots[key].stamp > t.round
}

func (t *table[K, V]) get(key K) (value V) {
	if t.has(key) {
		return t.slots[key].value
	}
	return value
}

func (t *table[K, V]) set(key K, value V) {
	if int(key) >= len(t.slots) {
		t.grow(key)
	}
	t.slots[key] = slot[V]{t.round + 1, value}
}

func (t *table[K, V]) grow(key K) {
	t.slots = append(t.slots, make([]slot[V], 2*int(key)+16-len(t.slots))...)
}
