package ilp

// Method is one of the paper's methods. What it decides by rule, it decides
// first. One integer program then decides the rest.
type Method struct {
	Name string
	// choose, if set, picks hosts, and perhaps routes too. It reports whether it could.
	choose func(*choices) bool
	// compatible asks for the routes that share links most compatibly.
	compatible bool
	// sketched states the rows for times only as the routes call for them.
	sketched bool
}

// Methods returns the joint methods, then the heuristic, then the baselines.
func Methods() []Method {
	return []Method{
		{Name: "jilp"},
		{Name: "ojilp", compatible: true, sketched: true},
		{Name: "sca-ilp", choose: routeByCompatibility},
		{Name: "rilp", choose: hostAtRandom},
		{Name: "mlilp", choose: hostWithMostRoom},
		{Name: "spr-ilp", choose: routeShortest},
		{Name: "lbr-ilp", choose: routeBalanced},
	}
}

// Backstop returns jilp for those who want an answer, and not the paper's running time.
func Backstop() Method { return Method{Name: "jilp", sketched: true} }

// Exact reports whether the method finds a solution wherever there is one, given time.
func (m Method) Exact() bool { return m.choose == nil }
