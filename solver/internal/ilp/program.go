package ilp

import (
	"context"
	"errors"
	"math"
	"math/bits"

	"github.com/timetable-tsn/timetable/solver/internal/milp"
	"github.com/timetable-tsn/timetable/solver/internal/periodic"
	"github.com/timetable-tsn/timetable/solver/internal/topo"
)

// Bounds on a program, and on the work of stating it. One of a tenth the size
// already takes a solver tens of seconds.
const (
	maxVariables = 200_000
	maxWork      = 10_000_000
)

// ErrTooLarge means that the program would pass those bounds.
var ErrTooLarge = errors.New("the program would be too large")

// work counts each listener of each flow at each link.
func (p *Problem) work() (work int) {
	for _, f := range p.Flows {
		work += len(f.Replicas) * len(f.Listeners) * (len(p.Net.Nodes) + len(p.Net.Links))
	}
	return work
}

// keeping says what becomes of a replica's old branches and offsets.
type keeping int

const (
	keepAll keeping = iota
	keepMost
	keepNone
)

// form says which variant of the program to state.
type form struct {
	// routes holds the trees, by flow and replica, if the method has chosen them.
	routes     [][][]topo.LinkID
	rules      []func(*pruner)
	compatible bool
	keeping    keeping
	// details, if set, holds the only hops that are kept clear of other windows.
	details map[use]bool
	// padded leaves room round every window for the worst that tolerances can do.
	padded bool
	// relaxed leaves out what the planner asks beyond the timing rules, and the
	// limits on gate lists. Only then is having no solution a proof.
	relaxed bool
	// crowds and overloads rule out earlier answers.
	crowds    []crowd
	overloads []overload
}

// program is a problem, stated as a MILP. Times are in ticks.
type program struct {
	*Problem
	form
	m milp.Model
	// horizon is the latest offset. Rows and variables count in units, of which it
	// has about a thousand, so that times and binaries are of a like size.
	horizon int64
	unit    float64
	// padding is added to every distance between two times.
	padding int64
	// restricted is set once a row has been stated that relaxed would leave out.
	restricted bool
	tooLarge   bool

	// seats holds a binary for each seat of each mover.
	seats   [][]milp.Expr
	streams []*stream
	onLink  [][]*hop
	// sameQueue and touching hold what is known of pairs.
	sameQueue map[[2]*Flow]milp.Expr
	touching  map[[2]*hop]milp.Expr
}

// stream is one replica of a flow.
type stream struct {
	*Flow
	*Replica
	spec *topo.Flow
	hops []*hop
	// in and out hold the hops by node.
	in, out map[topo.NodeID][]*hop
	// queues has a binary for each of the network's queues, shared among replicas.
	queues []milp.Expr
	// kept is 1 if it keeps its branches and pins.
	kept milp.Expr
}

// hop is a link that a stream may take.
type hop struct {
	*stream
	link   topo.LinkID
	length int64
	// used is binary. If it is 0, so are offset and wraps, which counts the whole
	// periods in the offset.
	used, offset, wraps milp.Expr
	// queued is when the frame starts to occupy its queue.
	queued milp.Expr
	// edges holds the single offsets that it may take, where it may touch a window.
	edges []edge
}

func newProgram(ctx context.Context, problem *Problem, f form) (*program, error) {
	p := &program{Problem: problem, form: f, onLink: make([][]*hop, len(problem.Net.Links)), sameQueue: map[[2]*Flow]milp.Expr{}, touching: map[[2]*hop]milp.Expr{}}
	for i := range p.Flows {
		p.horizon = max(p.horizon, p.latest(&p.Flows[i]), p.flow(&p.Flows[i]).Period)
	}
	// A power of two divides every time without rounding.
	p.unit = math.Exp2(float64(max(0, bits.Len64(uint64(p.horizon))-10)))
	if f.padded {
		p.padding = int64(16*milp.Tolerance*float64(p.horizon)) + 2
	}

	p.placeMovers()
	for i := 0; i < len(p.Flows) && p.small() && ctx.Err() == nil; i++ {
		p.addFlow(i)
	}
	for link := 0; link < len(p.onLink) && ctx.Err() == nil; link++ {
		p.shareLink(topo.LinkID(link))
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	} else if !p.small() {
		return nil, ErrTooLarge
	}
	p.setObjective()
	return p, nil
}

func (p *program) small() bool {
	variables, constraints := p.m.Size()
	p.tooLarge = p.tooLarge || variables > maxVariables || constraints > 4*maxVariables
	return !p.tooLarge
}

// latest returns the latest offset that a flow can need on any hop.
func (p *program) latest(f *Flow) int64 {
	// To wait a whole period in a switch gains nothing, except to meet a pin.
	spec, longest, switches, pinned := p.flow(f), int64(0), int64(0), int64(0)
	for _, l := range p.Net.Links {
		longest = max(longest, l.Forward)
	}
	for _, node := range p.Net.Nodes {
		if node.Switch {
			switches++
		}
	}
	for _, r := range f.Replicas {
		for _, pin := range r.Pins {
			pinned = max(pinned, pin.Offset)
		}
	}
	enough := max(pinned, spec.Period+switches*(2*spec.Period+longest))
	return min(enough, spec.Latest+spec.DeadlineNs/p.Net.TickNs, periodic.Floor(spec.DueNs, p.Net.TickNs))
}

// time adds a variable that holds a time.
func (p *program) time(low, high int64) milp.Expr {
	return milp.Times(p.unit, p.m.Continuous(float64(low)/p.unit, float64(high)/p.unit))
}

// before requires that time a is not after time b.
func (p *program) before(a, b milp.Expr) {
	p.m.AtMost(milp.Times(1/p.unit, a), milp.Times(1/p.unit, b))
}

// beforeIf requires that only when all the conditions are 1.
func (p *program) beforeIf(a, b milp.Expr, conditions ...milp.Expr) {
	_, bigM := p.m.Range(a.Minus(b))
	for _, c := range conditions {
		if c.Is(0) || bigM <= 0 {
			return
		}
		b = milp.Sum(b, milp.Times(bigM, milp.Not(c)))
	}
	p.before(a, b)
}

// oneOf returns n binaries that sum to total.
func (p *program) oneOf(n int, total milp.Expr) []milp.Expr {
	if n == 1 {
		return []milp.Expr{total}
	}
	options := make([]milp.Expr, n)
	for i := range options {
		options[i] = p.m.Binary()
	}
	p.m.Equal(milp.Sum(options...), total)
	return options
}
