package workload

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// Topology is a named set of switches.
type Topology struct {
	Name     string
	Switches []Switch
	// Note says where the topology comes from, if it is not made up.
	Note string
}

// Switch lists a switch's end systems, and the switches that it links to. A link
// is listed at one of its ends.
type Switch struct {
	Name               string
	EndSystems, Trunks []string
}

// Orion returns the network of the Orion Crew Exploration Vehicle.
func Orion() Topology {
	t := Topology{Name: "orion", Note: "The network of the Orion Crew Exploration Vehicle as it is commonly published\n" +
		"(Berisa et al., RTNS 2022): 15 switches, 31 end systems and 55 links."}
	for _, s := range [][3]string{
		{"NS11", "DU11 DU12 DU13", "NS21 NS22"},
		{"NS12", "SBAND1 SBAND2", "NS21 NS22"},
		{"NS13", "MIMU1 MIMU2 MIMU3 StarTr1 StarTr2", "NS21 NS22"},
		{"NS14", "DU21 DU22", "NS21 NS22"},
		{"NS21", "CMRIU1", "NS7 NS31"},
		{"NS22", "CMRIU2 BFCU", "NS7 NS32"},
		{"NS7", "", "NS31 NS32"},
		{"NS31", "FCM1 LCM1 RCM1", "NS41 NS6 NS8"},
		{"NS32", "FCM2 LCM2 RCM2", "NS42 NS6 NS8"},
		{"NS41", "CM1CA CM1CB", "NS51"},
		{"NS42", "CM2CA CM2CB", "NS52"},
		{"NS8", "", "NS51 NS52"},
		{"NS51", "SM1CA SM1CB", ""},
		{"NS52", "SM2CA SM2CB", ""},
		{"NS6", "SMRIU1 SMRIU2", ""},
	} {
		t.Switches = append(t.Switches, Switch{s[0], strings.Fields(s[1]), strings.Fields(s[2])})
	}
	return t
}

// Shape is a topology of any size.
type Shape struct {
	Name string
	// earlier returns the switches before the i-th of n that it links to.
	earlier func(i, n int) []int
}

// Shapes returns a ring, a line, a binary tree, and a mesh that is as square as may be.
func Shapes() []Shape {
	return []Shape{
		{"ring", func(i, n int) []int {
			if i == n-1 && n > 2 {
				return []int{i - 1, 0}
			}
			return []int{i - 1}
		}},
		{"line", func(i, _ int) []int { return []int{i - 1} }},
		{"tree", func(i, _ int) []int { return []int{(i - 1) / 2} }},
		{"mesh", func(i, n int) (links []int) {
			width := int(math.Ceil(math.Sqrt(float64(n))))
			if i%width > 0 {
				links = append(links, i-1)
			}
			if i >= width {
				links = append(links, i-width)
			}
			return links
		}},
	}
}

// Of returns the shape with some switches, and some end systems on each.
func (s Shape) Of(switches, endSystems int) Topology {
	t := Topology{Name: s.Name, Switches: make([]Switch, switches)}
	for i := range t.Switches {
		sw := &t.Switches[i]
		sw.Name = fmt.Sprint("sw", i+1)
		for j := range endSystems {
			sw.EndSystems = append(sw.EndSystems, fmt.Sprintf("es%d-%d", i+1, j+1))
		}
		if i == 0 {
			continue
		}
		for _, other := range s.earlier(i, switches) {
			sw.Trunks = append(sw.Trunks, t.Switches[other].Name)
		}
	}
	return t
}

// Random returns a ring with further trunks between random switches, until there
// are perSwitch times as many trunks as switches, or every two are joined.
func Random(switches, endSystems, perSwitch int, seed uint64) Topology {
	t := Shapes()[0].Of(switches, endSystems)
	t.Name = "random"
	random := rand.New(rand.NewPCG(seed, 3))
	for missing := min(switches*perSwitch, switches*(switches-1)/2) - switches; missing > 0; {
		a, b := random.IntN(switches), random.IntN(switches)
		later, earlier := &t.Switches[max(a, b)], t.Switches[min(a, b)].Name
		if a != b && !slices.Contains(later.Trunks, earlier) {
			later.Trunks = append(later.Trunks, earlier)
			missing--
		}
	}
	return t
}
