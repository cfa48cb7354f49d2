package contingency

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"sync"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/solver"
	"github.com/timetable-tsn/timetable/solver/model"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// maxPoints is how many single points of failure a summary names.
const maxPoints = 32

// Shelf holds the plans prepared for one model and its plan, and is dropped
// with them. One goroutine may prepare while others find.
type Shelf struct {
	baseline baseline
	failed   map[part]bool

	// These belong to the goroutine that prepares.
	cache    solver.Cache
	faults   []Fault
	next     int
	room     int
	survived int
	fatal    []Case
	counts   v1alpha1.StrategyCounts

	mu      sync.Mutex
	patches map[part]*patch
	summary *v1alpha1.Survivability
}

// NewShelf returns an empty shelf that holds plans up to a number of bytes. p
// must be what solver.Solve returns for m, and neither may change.
func NewShelf(m *model.Model, p *plan.Plan, bytes int) *Shelf {
	return &Shelf{baseline: baseline{model: m, plan: p}, failed: failedParts(m), room: bytes, patches: map[part]*patch{}}
}

// Prepare plans for the riskiest fault that is left. If ctx ends first, that
// fault is taken up again by the next call. After the last, Summary is set.
func (s *Shelf) Prepare(ctx context.Context) (err error) {
	if s.faults == nil {
		s.baseline.criticalities, s.faults = criticalitiesOf(s.baseline.model), NextFaults(s.baseline.model, s.baseline.plan)
	}
	if s.next < len(s.faults) {
		if err = s.prepare(ctx, s.faults[s.next]); err != nil && ctx.Err() != nil {
			return nil
		}
		s.next++
	}
	if s.next == len(s.faults) {
		s.cache = solver.Cache{}
		s.sumUp()
	}
	return err
}

func (s *Shelf) prepare(ctx context.Context, f Fault) (err error) {
	// A bug that only an imagined fault brings out must not end the operator.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("planning for the loss of %s: %v", f, cause)
		}
	}()
	c, next, err := s.baseline.answer(ctx, &s.cache, f)
	if err != nil {
		return err
	}

	if count(&s.counts, c.Strategy); len(c.Losses) == 0 {
		s.survived++
	} else {
		at, _ := slices.BinarySearchFunc(s.fatal, c, worseFirst)
		s.fatal = slices.Delete(slices.Insert(s.fatal, at, c), min(len(s.fatal)+1, maxPoints), len(s.fatal)+1)
	}
	if p := newPatch(s.baseline.plan, next); p.bytes <= s.room {
		s.room -= p.bytes
		s.mu.Lock()
		defer s.mu.Unlock()
		s.patches[partOf(f.model())] = p
	}
	return nil
}

func (s *Shelf) sumUp() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.summary = &v1alpha1.Survivability{
		Revision: s.baseline.plan.Revision, Survived: fmt.Sprintf("%d/%d", s.survived, len(s.faults)),
		Prepared: int32(len(s.patches)), Strategies: s.counts,
	}
	for _, c := range s.fatal {
		s.summary.SinglePointsOfFailure = append(s.summary.SinglePointsOfFailure, v1alpha1.PointOfFailure{
			Fault: c.Name, Strategy: string(c.Strategy), Criticality: int32(c.Losses[0].Criticality), Stops: Describe(c.Losses),
		})
	}
}

// Summary returns what every fault would do, or nil until all have been planned.
// The shelf may be nil.
func (s *Shelf) Summary() *v1alpha1.Survivability {
	if s == nil {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.summary
}

// Find returns the verified plan that solver.Solve would, if the request is the
// shelf's with one more fault, and that has been prepared. If not, it returns
// nil. The shelf may be nil.
func (s *Shelf) Find(r solver.Request) *plan.Plan {
	if s == nil || r.Previous != s.baseline.plan {
		return nil
	}
	failed := failedParts(r.Model)
	added := slices.DeleteFunc(slices.Collect(maps.Keys(failed)), func(x part) bool { return s.failed[x] })
	if len(added) != 1 || len(failed) != len(s.failed)+1 {
		return nil
	}
	s.mu.Lock()
	p := s.patches[added[0]]
	s.mu.Unlock()

	was := s.baseline.model
	if p == nil || !reflect.DeepEqual(&was.Network, &r.Model.Network) || !reflect.DeepEqual(was.Flows, r.Model.Flows) {
		return nil
	}
	return p.apply(s.baseline.plan)
}
