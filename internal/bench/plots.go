package bench

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	plotWidth, plotHeight = 560, 320
	legendWidth           = 110
)

// colour returns one of Okabe and Ito's, which the colour-blind can tell apart.
func colour(i int) color.Color {
	rgb := []uint32{0x000000, 0x0072b2, 0x56b4e9, 0xd55e00, 0x009e73, 0x999999, 0xe69f00, 0xcc79a7}[i%8]
	return color.RGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff}
}

// series is a value at each load. Its style keeps a method's colour from plot to plot.
type series struct {
	name   string
	style  int
	values plotter.Values
}

// plots returns SVG files by name.
func (r *Report) plots() (map[string][]byte, error) {
	charts := map[string]func() (*plot.Plot, error){}
	for _, set := range r.Study.Periods {
		other := func(s Summary) bool { return s.Periods != set }
		title := fmt.Sprintf(", %s periods, %s", set, r.Study.Forwarding)
		if points := slices.DeleteFunc(r.Of(Repair), other); len(points) > 0 {
			charts["success-"+set+".svg"] = func() (*plot.Plot, error) { return successPlot("Core faults repaired"+title, points) }
			charts["time-"+set+".svg"] = func() (*plot.Plot, error) { return timePlot("Time to repair"+title, points) }
		}
		if points := slices.DeleteFunc(r.Of(Pruning), other); len(points) > 0 {
			charts["pruning-"+set+".svg"] = func() (*plot.Plot, error) { return pruningPlot("Size of jilp's program"+title, points) }
		}
	}
	if len(r.Of(Depth)) > 0 {
		charts["depth.svg"] = r.depthPlot
	}

	files := map[string][]byte{}
	for name, chart := range charts {
		p, err := chart()
		if err == nil {
			files[name], err = render(p)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return files, nil
}

func newPlot(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text, p.Title.Padding = title, x, y, 10
	p.Legend.Top, p.Legend.Left, p.Legend.XOffs, p.Legend.YOffs = true, true, plotWidth-legendWidth, -30
	p.Legend.Padding = 4
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{0xdd}
	p.Add(grid)
	return p
}

func render(p *plot.Plot) ([]byte, error) {
	canvas, legend := vgsvg.New(plotWidth, plotHeight), p.Legend
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	// The legend goes beside the data, not over it.
	p.Legend = plot.NewLegend()
	p.Draw(draw.Crop(whole, 8, -legendWidth-12, 8, -8))
	legend.Draw(whole)
	var out bytes.Buffer
	_, err := canvas.WriteTo(&out)
	return out.Bytes(), err
}

// byLoad returns the loads in order, and each method's values at them. A point
// that has no case yet is NaN.
func byLoad(points []Summary, value func(Summary) float64) (loads []string, all []series) {
	var flows []int
	for _, s := range points {
		flows = append(flows, s.Flows)
	}
	flows = slices.Compact(slices.Sorted(slices.Values(flows)))
	for _, n := range flows {
		loads = append(loads, strconv.Itoa(n))
	}
	for style, method := range Methods() {
		s := series{method, style, slices.Repeat(plotter.Values{math.NaN()}, len(flows))}
		for _, point := range points {
			if point.Method == method {
				s.values[slices.Index(flows, point.Flows)] = value(point)
			}
		}
		if slices.ContainsFunc(points, func(point Summary) bool { return point.Method == method }) {
			all = append(all, s)
		}
	}
	return loads, all
}

// addBars draws a group of bars at each load, since lines would hide one another.
func addBars(p *plot.Plot, loads []string, all []series) error {
	width := vg.Length(min(30, 300/float64(len(loads)*len(all))))
	for i, s := range all {
		for j, value := range s.values {
			if math.IsNaN(value) {
				s.values[j] = 0
			}
		}
		bars, err := plotter.NewBarChart(s.values, width)
		if err != nil {
			return err
		}
		bars.Color, bars.LineStyle.Width, bars.Offset = colour(s.style), 0, width*vg.Length(2*i+1-len(all))/2
		p.Add(bars)
		p.Legend.Add(s.name, bars)
	}
	p.NominalX(loads...)
	return nil
}

func successPlot(title string, points []Summary) (*plot.Plot, error) {
	p := newPlot(title, "flows", "% of cases")
	loads, all := byLoad(points, func(s Summary) float64 { return 100 * float64(s.Repaired) / float64(s.Cases) })
	p.Y.Min, p.Y.Max = 0, 100
	return p, addBars(p, loads, all)
}

func pruningPlot(title string, points []Summary) (*plot.Plot, error) {
	p := newPlot(title, "flows", "mean, in thousands")
	var loads []string
	var all []series
	for i, name := range []string{"variables", "  pruned", "constraints", "  pruned"} {
		var one []series
		loads, one = byLoad(points, func(s Summary) float64 {
			return []float64{s.UnprunedVariables, s.Variables, s.UnprunedConstraints, s.Constraints}[i] / 1000
		})
		all = append(all, series{name, []int{1, 2, 3, 6}[i], one[0].values})
	}
	return p, addBars(p, loads, all)
}

func timePlot(title string, points []Summary) (*plot.Plot, error) {
	p := newPlot(title, "flows (a ring marks a median that is past the time limit)", "median")
	loads, medians := byLoad(points, func(s Summary) float64 { return float64(s.MedianMicros) })
	_, cut := byLoad(points, func(s Summary) float64 {
		if s.AtLeast {
			return 1
		}
		return 0
	})
	p.Y.Min, p.Y.Max = 1e3, 1e4
	for i, s := range medians {
		var xys plotter.XYs
		for x, median := range s.values {
			if median > 0 {
				xys = append(xys, plotter.XY{X: float64(x), Y: median})
			}
		}
		line, marks, err := plotter.NewLinePoints(xys)
		if err != nil {
			return nil, err
		}
		line.Color, line.Width = colour(s.style), 1.5
		marks.GlyphStyleFunc = func(at int) draw.GlyphStyle {
			if cut[i].values[int(xys[at].X)] == 1 {
				return draw.GlyphStyle{Color: line.Color, Radius: 5, Shape: draw.RingGlyph{}}
			}
			return draw.GlyphStyle{Color: line.Color, Radius: 3, Shape: draw.CircleGlyph{}}
		}
		p.Add(line, marks)
		p.Legend.Add(s.name, line)
	}

	var ticks plot.ConstantTicks
	p.Y.Min, p.Y.Max = math.Pow(10, math.Floor(math.Log10(p.Y.Min))), math.Pow(10, math.Ceil(math.Log10(p.Y.Max)))
	for micros := p.Y.Min; micros < 2*p.Y.Max; micros *= 10 {
		label := fmt.Sprintf("%.4gs", micros/1e6)
		if micros < 5e5 {
			label = fmt.Sprintf("%.4gms", micros/1e3)
		}
		ticks = append(ticks, plot.Tick{Value: min(micros, p.Y.Max), Label: label})
	}
	p.Y.Scale, p.Y.Tick.Marker, p.X.Min, p.X.Max = plot.LogScale{}, ticks, -0.2, float64(len(loads))-0.8
	p.NominalX(loads...)
	return p, nil
}

func (r *Report) depthPlot() (*plot.Plot, error) {
	points := r.Of(Depth)
	p := newPlot(fmt.Sprintf("Reconfiguration depth, %d flows, %s periods, %s", points[0].Flows, points[0].Periods, points[0].Forwarding), "", "Global repairs in a row")
	var names []string
	for _, s := range points {
		var depths plotter.Values
		for _, c := range r.Cases {
			if c.Point == s.Point && c.Outcome != NoFirstPlan {
				depths = append(depths, float64(c.Depth))
			}
		}
		if len(depths) == 0 {
			continue
		}
		box, err := plotter.NewBoxPlot(24, float64(len(names)), depths)
		if err != nil {
			return nil, err
		}
		box.FillColor = colour(2)
		p.Add(box)
		names = append(names, s.Method)
	}
	if p.Y.Min = 0; len(names) > 0 {
		p.NominalX(names...)
	}
	return p, nil
}
