package model

import "strings"

const maxNameLength = 63

func alphanumeric(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9'
}

// word reports whether s begins with a letter or a digit, and goes on with those
// and the given marks.
func word(s, marks string) bool {
	for i := range len(s) {
		if !alphanumeric(s[i]) && strings.IndexByte(marks, s[i]) < 0 {
			return false
		}
	}
	return s != "" && len(s) <= maxNameLength && alphanumeric(s[0])
}

func validName(s string) bool { return word(s, "._-") && alphanumeric(s[len(s)-1]) }

func validInterface(s string) bool { return word(s, "._/:-") }

// validMAC accepts lower case only.
func validMAC(s string) bool {
	const pattern = "xx:xx:xx:xx:xx:xx"
	if len(s) != len(pattern) {
		return false
	}
	for i := range len(s) {
		hex := '0' <= s[i] && s[i] <= '9' || 'a' <= s[i] && s[i] <= 'f'
		if pattern[i] == 'x' && !hex || pattern[i] == ':' && s[i] != ':' {
			return false
		}
	}
	return true
}
