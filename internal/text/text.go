// Package text words the messages that people read.
package text

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
	"time"
)

// Duration writes d as a manifest would: exactly, and in ASCII.
func Duration[T ~int64](d T) string {
	return strings.Replace(time.Duration(d).String(), "µ", "u", 1)
}

// Count writes "1 flow" or "3 flows".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

// List joins up to limit items, and counts the rest.
func List(items []string, separator string, limit int) string {
	if len(items) <= limit {
		return strings.Join(items, separator)
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:limit], separator), len(items)-limit)
}

// Clip cuts s to at most limit bytes, on a character boundary.
func Clip(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	return strings.ToValidUTF8(s[:limit-3], "") + "..."
}

// Quote quotes a user's value, cut short if it is long.
func Quote(s string) string {
	return strconv.Quote(Clip(s, 80))
}

// Printable escapes what a terminal would act on instead of showing.
func Printable(s string) string {
	if strings.ContainsFunc(s, func(r rune) bool { return !strconv.IsPrint(r) }) {
		return strconv.Quote(s)
	}
	return s
}

// Closest returns the candidate that word is most likely a slip for, or "".
func Closest(word string, candidates iter.Seq[string]) string {
	best, bound := "", min(2, len(word)/3)
	for c := range candidates {
		if max(len(c)-len(word), len(word)-len(c)) > bound {
			continue
		}
		d := distance(strings.ToLower(word), strings.ToLower(c))
		if d < bound || d == bound && (best == "" || c < best) {
			best, bound = c, d
		}
	}
	return best
}

// distance counts insertions, deletions, replacements and swaps of neighbours.
func distance(a, b string) int {
	width := len(b) + 1
	d := make([]int, (len(a)+1)*width)
	for at := range d {
		i, j := at/width, at%width
		if i == 0 || j == 0 {
			d[at] = i + j
			continue
		}
		replace := d[at-width-1]
		if a[i-1] != b[j-1] {
			replace++
		}
		d[at] = min(replace, d[at-1]+1, d[at-width]+1)
		if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
			d[at] = min(d[at], d[at-2*width-2]+1)
		}
	}
	return d[len(d)-1]
}
