package milp

import (
	"bufio"
	"fmt"
	"io"
)

// writeMPS writes the model in free MPS format. Column i is named xi, and row i ri.
func (m *Model) writeMPS(to io.Writer) error {
	// A bufio.Writer keeps its first error for Flush.
	w := bufio.NewWriter(to)
	// FREE is how Cbc learns of the format.
	_, _ = w.WriteString("NAME timetable FREE\nROWS\n N cost\n")

	type entry struct {
		row         int
		coefficient float64
	}
	entries := make([][]entry, len(m.columns))
	for i, r := range m.rows {
		sense := 'L'
		if r.equal {
			sense = 'E'
		}
		_, _ = fmt.Fprintf(w, " %c r%d\n", sense, i)
		for _, t := range r.terms {
			entries[t.column] = append(entries[t.column], entry{i, t.coefficient})
		}
	}
	costs := make([]float64, len(m.columns))
	for _, t := range m.objective.terms {
		costs[t.column] += t.coefficient
	}

	_, _ = w.WriteString("COLUMNS\n")
	for i, c := range m.columns {
		if c.integer && (i == 0 || !m.columns[i-1].integer) {
			_, _ = w.WriteString(" M 'MARKER' 'INTORG'\n")
		}
		// Even a cost of zero is written, so that every column exists.
		_, _ = fmt.Fprintf(w, " x%d cost %g\n", i, costs[i])
		for _, e := range entries[i] {
			_, _ = fmt.Fprintf(w, " x%d r%d %g\n", i, e.row, e.coefficient)
		}
		if c.integer && (i+1 == len(m.columns) || !m.columns[i+1].integer) {
			_, _ = w.WriteString(" M 'MARKER' 'INTEND'\n")
		}
	}

	_, _ = w.WriteString("RHS\n")
	for i, r := range m.rows {
		if r.bound != 0 {
			_, _ = fmt.Fprintf(w, " rhs r%d %g\n", i, r.bound)
		}
	}
	_, _ = w.WriteString("BOUNDS\n")
	for i, c := range m.columns {
		_, _ = fmt.Fprintf(w, " LO bound x%d %g\n UP bound x%[1]d %[3]g\n", i, c.low, c.high)
	}
	_, _ = w.WriteString("ENDATA\n")
	return w.Flush()
}
