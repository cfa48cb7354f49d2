package flowtable

import (
	"regexp"
	"slices"
	"strings"

	"github.com/timetable-tsn/timetable/internal/sheet"
)

// field is a TTFlow's name, or a path within its spec.
type field string

const (
	name            field = "name"
	network         field = "network"
	class           field = "class"
	source          field = "source"
	destinations    field = "destinations"
	frameBytes      field = "frameBytes"
	framesPerPeriod field = "framesPerPeriod"
	period          field = "period"
	deadline        field = "deadline"
	earliest        field = "release.earliest"
	latest          field = "release.latest"
	due             field = "due"
	redundancy      field = "redundancy"
	fallback        field = "fallback"
	criticality     field = "criticality"
	vlan            field = "stream.vlan"
	destinationMAC  field = "stream.destinationMAC"
)

// measure is what a column's cells hold.
type measure int

const (
	words measure = iota
	count
	size
	duration
)

// meaning is a field, and the other titles that its column may have, as sheet.Key
// gives them. A vague title counts only if no column has a clear one.
type meaning struct {
	field        field
	measure      measure
	clear, vague string
}

var meanings = []meaning{
	{name, words, "flowname streamname", "flow stream id flowid streamid message signal"},
	{network, words, "", ""},
	{class, words, "trafficclass", ""},
	{source, words, "src talker sender publisher producer sourcenode", "from"},
	{destinations, words, "destination dst dest listener listeners receiver receivers subscriber subscribers consumer consumers destinationnode destinationnodes", "to target targets"},
	{frameBytes, size, "framesize framelength maxframesize", "size bytes length"},
	{framesPerPeriod, count, "framespercycle framesperinterval maxframesperinterval", "frames"},
	{period, duration, "cycle cycletime interval bag", ""},
	{deadline, duration, "maxlatency maxdelay", "latency"},
	{earliest, duration, "earliest earliestrelease earliestoffset earliesttransmitoffset", ""},
	{latest, duration, "latest latestrelease latestoffset latesttransmitoffset", ""},
	{due, duration, "duetime", ""},
	{redundancy, count, "replicas", ""},
	{fallback, words, "", ""},
	{criticality, count, "", ""},
	{vlan, count, "vlan vlanid vid", ""},
	{destinationMAC, words, "destinationmac destinationmacaddress dstmac destmac dmac", "mac macaddress"},
}

// column is what a title says.
type column struct {
	field   field
	measure measure
	vague   bool
	unit    string
	index   int
}

var byKey = func() map[string]column {
	columns := map[string]column{}
	for _, m := range meanings {
		for _, key := range append(strings.Fields(m.clear), sheet.Key(string(m.field))) {
			columns[key] = column{field: m.field, measure: m.measure}
		}
		for key := range strings.FieldsSeq(m.vague) {
			columns[key] = column{field: m.field, measure: m.measure, vague: true}
		}
	}
	return columns
}()

var (
	bracketed = regexp.MustCompile(`(?is)^(.+?)[\s_]*[(\[]\s*(?:in[\s_]+)?(.*?)\s*[)\]][\s*:]*$`)
	// A lone "s" must stand apart, or "Periods" would be in seconds.
	suffixed = regexp.MustCompile(`(?is)^(.+?)(?:[\s_/,.:-]+(?:in[\s_]+)?(\pL+)|([nuµμm]s|bytes|bits))[\s*:]*$`)
)

// readTitle reads a title such as "Talker", "Period (ms)" or "period_us".
func readTitle(title string) (column, bool) {
	const maxLength = 100
	if len(title) > maxLength {
		return column{}, false
	}
	if c, known := byKey[sheet.Key(title)]; known {
		return c, true
	}
	if c := byKey[strings.TrimRight(sheet.Key(title), "0123456789")]; c.field == destinations {
		return c, true
	}
	if match := bracketed.FindStringSubmatch(title); match != nil {
		c, known := byKey[sheet.Key(match[1])]
		if c.measure == size || c.measure == duration {
			c.unit = match[2]
		}
		return c, known
	}
	if match := suffixed.FindStringSubmatch(title); match != nil {
		c, known := byKey[sheet.Key(match[1])]
		c.unit = match[2] + match[3]
		_, err := c.measure.scale(c.unit)
		return c, known && (err == nil || c.measure == size && slices.Contains([]string{"b", "kb"}, strings.ToLower(c.unit)))
	}
	return column{}, false
}
