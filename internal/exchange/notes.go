// Package exchange holds what the importers and exporters of other tools'
// formats share. docs/formats.md describes the formats.
package exchange

import (
	"fmt"
	"slices"
	"strings"

	"github.com/timetable-tsn/timetable/internal/text"
)

const maxExamples = 3

// Topic is one kind of thing that a conversion cannot keep.
type Topic struct {
	// Noun is what is counted, in the singular.
	Noun string
	// Text says what is lost, and what is done instead.
	Text string
}

// Notes collects what a conversion cannot keep, by topic.
type Notes struct{ notes []note }

type note struct {
	topic    Topic
	count    int
	examples []string
}

// Add counts one case of a topic, and keeps the first few as examples.
func (n *Notes) Add(topic Topic, format string, args ...any) {
	i := slices.IndexFunc(n.notes, func(other note) bool { return other.topic == topic })
	if i < 0 {
		i, n.notes = len(n.notes), append(n.notes, note{topic: topic})
	}
	at := &n.notes[i]
	if at.count++; at.count <= maxExamples {
		at.examples = append(at.examples, text.Printable(text.Clip(fmt.Sprintf(format, args...), 200)))
	}
}

// Lines returns a line of printable text for each topic.
func (n *Notes) Lines() (lines []string) {
	for _, at := range n.notes {
		examples := strings.Join(at.examples, "; ")
		if at.count > maxExamples {
			examples += "; ..."
		}
		lines = append(lines, fmt.Sprintf("%s (%s: %s)", at.topic.Text, text.Count(at.count, at.topic.Noun), examples))
	}
	return lines
}
