package periodic

import (
	"cmp"
	"slices"
)

// Span is a busy interval [lo, hi), possibly merged from several.
type Span struct {
	lo, hi int64
	// The nearest start after lo and the nearest end before hi among the merged
	// intervals. In some repetition that edge is the real one, so a window that
	// touches the span leaves a gap there.
	nextLo, prevHi int64
}

// NewSpan returns the interval of the given length at offset, modulo modulus.
func NewSpan(offset, length, modulus int64) Span {
	lo := Mod(offset, modulus)
	return Span{lo: lo, hi: lo + length, nextLo: Never, prevHi: -Never}
}

// absorb merges o, which starts within s or at its end.
func (s *Span) absorb(o Span) {
	s.nextLo = min(s.nextLo, o.nextLo)
	if o.lo > s.lo {
		s.nextLo = min(s.nextLo, o.lo)
	}
	s.prevHi = max(s.prevHi, o.prevHi)
	if o.hi != s.hi {
		s.prevHi = max(s.prevHi, min(s.hi, o.hi))
	}
	s.hi = max(s.hi, o.hi)
}

// Ring is a set of busy intervals that repeats with one modulus.
type Ring struct {
	modulus int64
	spans   []Span
}

// Fold sorts and merges spans, in place, into a ring. spans must not be empty.
func Fold(spans []Span, modulus int64) Ring {
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.lo, b.lo) })
	merged := spans[:1]
	for _, s := range spans[1:] {
		if last := &merged[len(merged)-1]; s.lo <= last.hi {
			last.absorb(s)
		} else {
			merged = append(merged, s)
		}
	}
	for last := &merged[len(merged)-1]; len(merged) > 1 && last.hi >= merged[0].lo+modulus; merged = merged[1:] {
		s := merged[0]
		last.absorb(Span{s.lo + modulus, s.hi + modulus, s.nextLo + modulus, s.prevHi + modulus})
	}
	return Ring{modulus, merged}
}

// locate returns the last span that starts at or before t, and the multiple of
// the modulus that its times count from.
func (r Ring) locate(t int64) (i int, base int64) {
	phase := Mod(t, r.modulus)
	low, high := 0, len(r.spans)
	for low < high {
		if mid := (low + high) / 2; r.spans[mid].lo <= phase {
			low = mid + 1
		} else {
			high = mid
		}
	}
	if low == 0 {
		return len(r.spans) - 1, t - phase - r.modulus
	}
	return low - 1, t - phase
}

func (r Ring) next(i int, base int64) (int, int64) {
	if i+1 == len(r.spans) {
		return 0, base + r.modulus
	}
	return i + 1, base
}

// NextFit returns the first start, at or after t, of a window that overlaps no
// interval and leaves gaps of either zero or at least minGap. It returns Never
// if there is none. No interval may be shorter than minGap, unless it is alone.
func (r Ring) NextFit(t, length, minGap int64) int64 {
	i, base := r.locate(t)
	for range len(r.spans) + 1 {
		before := &r.spans[i]
		first := before.hi + base
		i, base = r.next(i, base)
		after := &r.spans[i]
		last := after.lo + base - length
		if last < max(first, t) {
			continue
		}

		slack := last - first
		touchesBefore, touchesAfter := before.hi-before.prevHi >= minGap, after.nextLo-after.lo >= minGap
		switch middle := max(t, first+minGap); {
		case t <= first && touchesBefore && (slack >= minGap || slack == 0 && touchesAfter):
			return first
		case middle <= last-minGap:
			return middle
		case touchesAfter && slack >= minGap:
			return last
		}
	}
	return Never
}

// NextTouch returns the first start after t at which a window, which fits at t,
// would end exactly where an interval begins.
func (r Ring) NextTouch(t, length int64) int64 {
	i, base := r.next(r.locate(t))
	return max(t+1, r.spans[i].lo+base-length)
}

// Clearance returns the end of the last interval that overlaps [from, to), or
// from if none does.
func (r Ring) Clearance(from, to int64) int64 {
	i, base := r.locate(to - 1)
	if s := r.spans[i]; s.hi-s.lo >= r.modulus {
		return Never
	}
	return max(from, r.spans[i].hi+base)
}
