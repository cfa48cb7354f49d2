package manifest

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
)

// pasteDamage is what editors, web pages and chat leave in YAML. The parser's
// own messages name none of it, and most of it cannot be seen.
var pasteDamage = []struct {
	pattern *regexp.Regexp
	advice  string
}{
	{regexp.MustCompile("(?m)^```"), "is a Markdown fence: remove it"},
	{regexp.MustCompile(`(?m)^ *\t[ \t]*[^#\s]`), "is indented with a tab: use spaces"},
	{regexp.MustCompile(`(?m)^[^#\n]*\x{a0}`), "has a no-break space: use a plain one"},
}

// syntaxError words a parser's error, with its likely cause if one is known.
func syntaxError(file string, data []byte, err error) error {
	causes := []string{strings.TrimPrefix(err.Error(), "yaml: ")}
	for _, damage := range pasteDamage {
		if at := damage.pattern.FindIndex(data); at != nil {
			causes = append(causes, fmt.Sprintf("line %d %s", lineAt(data, at[0]), damage.advice))
		}
	}
	return fmt.Errorf("%s: not valid YAML or JSON: %s", file, strings.Join(causes, "; "))
}

func lineAt(data []byte, offset int) int {
	return 1 + bytes.Count(data[:offset], []byte("\n"))
}
