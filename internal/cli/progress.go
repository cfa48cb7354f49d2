package cli

import (
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
)

const barWidth = 30

// progressBar draws one line over and over on a terminal. In a log it writes a
// line for each tenth, and only for work that is long.
type progressBar struct {
	w        io.Writer
	terminal bool
	// steps is how often it is drawn in all, and drawn how far it has got.
	steps, drawn int
}

func newProgressBar(w io.Writer, long bool) *progressBar {
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return &progressBar{w: w, terminal: true, steps: 1000}
	}
	if long {
		return &progressBar{w: w, steps: 10}
	}
	return &progressBar{}
}

func (b *progressBar) show(done, total int) {
	step := b.steps * done / total
	if step == b.drawn {
		return
	}
	end, filled := "\n", barWidth*done/total
	if b.drawn = step; b.terminal {
		end = "\r"
	}
	_, _ = fmt.Fprintf(b.w, "[%s%s] %3d%%  %d/%d%s", strings.Repeat("#", filled), strings.Repeat(" ", barWidth-filled), 100*done/total, done, total, end)
}

func (b *progressBar) clear() {
	if b.terminal {
		_, _ = io.WriteString(b.w, "\x1b[2K")
	}
}
