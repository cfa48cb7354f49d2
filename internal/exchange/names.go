package exchange

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"k8s.io/apimachinery/pkg/util/validation"
)

// Renamed is for flows whose names FlowName has changed.
var Renamed = Topic{"flow", "names that Kubernetes would refuse are changed"}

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
