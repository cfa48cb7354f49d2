package model

import (
	"regexp"
	"strings"
	"testing"
)

// The patterns are the definition, but too slow to run on every name.
func TestNamesAreThoseOfTheirPatterns(t *testing.T) {
	for _, c := range []struct {
		valid            func(string) bool
		pattern, example string
	}{
		{validName, `^[A-Za-z0-9]([A-Za-z0-9._-]{0,61}[A-Za-z0-9])?$`, "a-1"},
		{validInterface, `^[A-Za-z0-9][A-Za-z0-9._/:-]{0,62}$`, "e/0"},
		{validMAC, `^[0-9a-f]{2}(:[0-9a-f]{2}){5}$`, "03:9a:f0:00:00:01"},
	} {
		tries := []string{"", c.example[1:], strings.Repeat("a", 63), strings.Repeat("a", 64)}
		for b := range 256 {
			one := string([]byte{byte(b)})
			tries = append(tries, one, c.example+one)
			for i := range len(c.example) {
				tries = append(tries, c.example[:i]+one+c.example[i+1:])
			}
		}
		pattern := regexp.MustCompile(c.pattern)
		for _, s := range tries {
			if got := c.valid(s); got != pattern.MatchString(s) {
				t.Errorf("%q: valid is %t, unlike %s", s, got, c.pattern)
			}
		}
	}
}
