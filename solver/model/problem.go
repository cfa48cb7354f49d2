package model

import (
	"fmt"
	"strings"
)

// Kind is the kind of manifest that a problem lies in.
type Kind string

// The kinds of manifest.
const (
	KindNetwork Kind = "TTNetwork"
	KindFlow    Kind = "TTFlow"
	KindFault   Kind = "NodeFault"
)

// Problem is one thing wrong with the input.
type Problem struct {
	Kind Kind
	Name string
	// Field is a path in the manifest, such as spec.links[2].speed.
	Field string
	// Message gives the value, what is wrong with it, and the fix.
	Message string
}

func (p Problem) String() string {
	return fmt.Sprintf("%s %q: %s: %s", p.Kind, p.Name, p.Field, p.Message)
}

// Problems is an error that lists everything wrong with the input.
type Problems []Problem

func (ps Problems) Error() string {
	lines := make([]string, len(ps))
	for i, p := range ps {
		lines[i] = p.String()
	}
	return strings.Join(lines, "\n")
}
