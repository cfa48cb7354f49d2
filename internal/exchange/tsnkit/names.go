package tsnkit

import (
	"regexp"
	"strconv"
)

// Imported names end in tsnkit's ids, which is how an export finds them again.
var (
	nodePattern   = regexp.MustCompile(`^(?:sw|es)(0|[1-9]\d{0,17})$`)
	streamPattern = regexp.MustCompile(`(?:^|-)stream(0|[1-9]\d{0,17})$`)
)

func nodeName(id int64, isSwitch bool) string {
	if isSwitch {
		return "sw" + strconv.FormatInt(id, 10)
	}
	return "es" + strconv.FormatInt(id, 10)
}

func streamName(id int64) string {
	return "stream" + strconv.FormatInt(id, 10)
}
