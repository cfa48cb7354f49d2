package exchange

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/timetable-tsn/timetable/internal/text"
)

var renamed = Topic{"flow", "names that Kubernetes would refuse are changed"}

// ValidNetworkName reports whether a TTNetwork can have the name.
func ValidNetworkName(name string) bool {
	return len(name) <= validation.LabelValueMaxLength && len(validation.IsDNS1123Subdomain(name)) == 0
}

// NameFlow returns the name for a flow that the source calls given, and notes any
// change. If there is none, it records a failure and returns "".
func (d *Draft) NameFlow(place, field, prefix, given string) string {
	if FlowName(given) == "" {
		d.Fail(place, field, "%s has no letter or digit to name a TTFlow by: add one", text.Quote(given))
		return ""
	}
	name := FlowName(prefix + given)
	if name != prefix+given {
		d.Notes.Add(renamed, "%s is %s", given, name)
	}
	return name
}

// FlowName returns the nearest valid name of a Kubernetes object, or "" if name
// has no letter and no digit. Letters of other scripts become a hash of the name.
func FlowName(name string) string {
	if len(validation.IsDNS1123Subdomain(name)) == 0 {
		return name
	}
	var out strings.Builder
	gap, foreign := false, false
	for _, r := range strings.ReplaceAll(strings.ToLower(norm.NFKD.String(name)), "ß", "ss") {
		switch {
		case 'a' <= r && r <= 'z' || '0' <= r && r <= '9':
			if gap && out.Len() > 0 {
				out.WriteByte('-')
			}
			out.WriteRune(r)
			gap = false
		case !unicode.Is(unicode.Mn, r):
			gap, foreign = true, foreign || unicode.IsLetter(r)
		}
	}
	if !foreign && out.Len() <= validation.DNS1123SubdomainMaxLength {
		return out.String()
	}
	hash := fmt.Sprintf("-%08x", crc32.ChecksumIEEE([]byte(name)))
	stem := out.String()[:min(out.Len(), validation.DNS1123SubdomainMaxLength-len(hash))]
	return cmp.Or(strings.TrimRight(stem, "-"), "flow") + hash
}
