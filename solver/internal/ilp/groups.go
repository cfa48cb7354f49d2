package ilp

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// maxShapes bounds the matrix of the cut. With more, an even sample of the flows is
// cut, and the others join the group that suits them.
const maxShapes = 128

// census counts flows by shape. Flows of one shape are interchangeable, so each
// shape is one vertex of the compatibility graph, with a weight.
type census struct {
	shapes []shape
	counts []float64
}

// takeCensus counts every stride-th of some sorted flows.
func takeCensus(flows []shape, stride int) (c census) {
	for i := 0; i < len(flows); i += stride {
		if i == 0 || flows[i] != flows[i-stride] {
			c.shapes, c.counts = append(c.shapes, flows[i]), append(c.counts, 0)
		}
		c.counts[len(c.counts)-1]++
	}
	return c
}

func (c census) graph() *mat.SymDense {
	w := mat.NewSymDense(len(c.shapes), nil)
	for i, s := range c.shapes {
		for j, other := range c.shapes[:i] {
			w.SetSym(i, j, c.counts[i]*c.counts[j]*compatibility(s, other))
		}
		w.SetSym(i, i, c.counts[i]*(c.counts[i]-1)*compatibility(s, s))
	}
	return w
}

// grouping splits flows in two, so that those of one group are compatible.
type grouping struct {
	all, cut census
	// second tells the group of each shape that was cut.
	second []bool
}

func newGrouping(flows []shape) *grouping {
	flows = slices.SortedFunc(slices.Values(flows), func(a, b shape) int {
		return cmp.Or(cmp.Compare(a.period, b.period), cmp.Compare(a.length, b.length))
	})
	g := &grouping{all: takeCensus(flows, 1)}
	if g.cut = g.all; len(g.all.shapes) > maxShapes {
		g.cut = takeCensus(flows, len(flows)/maxShapes+1)
	}
	g.second = normalisedCut(g.cut.graph())
	return g
}

// inSecond tells a flow's group.
func (g *grouping) inSecond(s shape) bool {
	if i := slices.Index(g.cut.shapes, s); i >= 0 {
		return g.second[i]
	}
	sums, sizes := map[bool]float64{}, map[bool]float64{}
	for i, second := range g.second {
		sums[second] += g.cut.counts[i] * compatibility(s, g.cut.shapes[i])
		sizes[second] += g.cut.counts[i]
	}
	return sums[true]*sizes[false] > sums[false]*sizes[true]
}

// total returns the paper's SCS: a flow's compatibility with all the others.
func (g *grouping) total(s shape) float64 {
	sum := -compatibility(s, s)
	for i, other := range g.all.shapes {
		sum += g.all.counts[i] * compatibility(s, other)
	}
	return sum
}

// normalisedCut splits a graph by the method of Shi and Malik (2000): it orders
// the vertices by the second eigenvector, and cuts where that costs least.
func normalisedCut(w *mat.SymDense) (second []bool) {
	n := w.SymmetricDim()
	second = make([]bool, n)
	degrees, volume := make([]float64, n), 0.0
	for i := range n {
		// A flow that conflicts with every other would have no degree to divide by.
		degrees[i] = 1e-9
		for j := range n {
			degrees[i] += w.At(i, j)
		}
		volume += degrees[i]
	}

	// The Laplacian's lowest eigenvectors are this matrix's highest.
	scaled := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			scaled.SetSym(i, j, w.At(i, j)/math.Sqrt(degrees[i]*degrees[j]))
		}
	}
	var eigen mat.EigenSym
	if n < 2 || !eigen.Factorize(scaled, true) {
		return second
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	position := func(i int) float64 { return vectors.At(i, n-2) / math.Sqrt(degrees[i]) }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(position(a), position(b)) })

	var cut, taken float64
	least, size := math.Inf(1), 0
	for k, i := range order[:n-1] {
		for _, j := range order[:k] {
			cut -= w.At(i, j)
		}
		for _, j := range order[k+1:] {
			cut += w.At(i, j)
		}
		if taken += degrees[i]; cut/taken+cut/(volume-taken) < least {
			least, size = cut/taken+cut/(volume-taken), k+1
		}
	}
	for _, i := range order[size:] {
		second[i] = true
	}
	return second
}
