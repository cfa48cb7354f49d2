package topo

// Times is Network.Length and Network.Queued with a memory of their last answers.
// A flow's links are nearly always alike, and the divisions add up.
type Times struct {
	net            *Network
	length, queued timing
}

// timing is an answer for a flow, a speed, and one more property of the link.
type timing struct {
	flow                 *Flow
	speed, other, answer int64
}

// NewTimes returns the times of the network's flows, for one goroutine.
func (n *Network) NewTimes() Times { return Times{net: n} }

// Length is Network.Length.
func (t *Times) Length(f *Flow, l *Link) int64 {
	if m := &t.length; m.flow != f || m.speed != l.Speed || m.other != l.MinGap {
		*m = timing{f, l.Speed, l.MinGap, t.net.Length(f, l)}
	}
	return t.length.answer
}

// Queued is Network.Queued.
func (t *Times) Queued(f *Flow, l *Link) int64 {
	if m := &t.queued; m.flow != f || m.speed != l.Speed || m.other != l.QueuedNs {
		*m = timing{f, l.Speed, l.QueuedNs, t.net.Queued(f, l)}
	}
	return t.queued.answer
}
