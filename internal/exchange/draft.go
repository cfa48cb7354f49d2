package exchange

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/timetable-tsn/timetable/internal/convert"
	"github.com/timetable-tsn/timetable/solver/model"
)

const maxErrors = 50

// Draft is an import under way: the resources, where each came from, and what
// was wrong or could not be kept.
type Draft struct {
	convert.Input
	Notes Notes

	// flowPlaces is by a flow's name, and itemPlaces by a path such as links[2].
	flowPlaces, itemPlaces map[string]string
	errors                 []error
	failures               int
}

// NewDraft starts an import into the named network.
func NewDraft(network string) *Draft {
	return &Draft{Input: convert.Input{Network: convert.Network{Name: network}}, flowPlaces: map[string]string{}, itemPlaces: map[string]string{}}
}

// Fail records what is wrong with a field at a place in the source.
func (d *Draft) Fail(place, field, format string, args ...any) {
	if d.failures++; d.failures <= maxErrors {
		d.errors = append(d.errors, fmt.Errorf("%s: %s: %s", place, field, fmt.Sprintf(format, args...)))
	}
}

// Err returns every failure so far, or nil.
func (d *Draft) Err() error {
	err := errors.Join(d.errors...)
	if d.failures > maxErrors {
		return fmt.Errorf("%w\nand %d more problems", err, d.failures-maxErrors)
	}
	return err
}

// Int32 narrows a value to the size that the resources hold.
func (d *Draft) Int32(place, field string, value int64) int32 {
	if value < -math.MaxInt32 || value > math.MaxInt32 {
		d.Fail(place, field, "%d is out of range: give a smaller number", value)
	}
	return int32(value)
}

// AddFlow adds a flow, unless its name is taken. The source gave the name in nameField.
func (d *Draft) AddFlow(place, nameField string, f convert.Flow) {
	if other, taken := d.flowPlaces[f.Name]; taken {
		d.Fail(place, nameField, "it gives the name %q, as does %s: rename one", f.Name, other)
		return
	}
	f.Spec.Network = d.Network.Name
	d.flowPlaces[f.Name], d.Flows = place, append(d.Flows, f)
}

// Validate returns the failures so far or, if there are none, what keeps the
// resources from being planned, in the words of the source. titles has its names
// of fields, such as "size" for "frameBytes". What has no place of its own is put
// down to file.
func (d *Draft) Validate(file string, titles map[string]string) error {
	if d.failures > 0 {
		return d.Err()
	}
	_, problems := d.Plannable()
	for _, p := range problems {
		place, field := file, strings.TrimPrefix(p.Field, "spec.")
		if item, rest, _ := strings.Cut(field, "."); p.Kind == model.KindFlow {
			place = d.flowPlaces[p.Name]
		} else if d.itemPlaces[item] != "" {
			place, field = d.itemPlaces[item], rest
		}
		if list, _, _ := strings.Cut(field, "["); titles[list] != "" {
			field = titles[list]
		}
		d.Fail(place, field, "%s", p.Message)
	}
	return d.Err()
}
