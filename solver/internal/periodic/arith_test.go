package periodic

import "testing"

func TestLCMSaturates(t *testing.T) {
	if got := LCM(4, 6); got != 12 {
		t.Errorf("LCM(4, 6) = %d", got)
	}
	if got := LCM(1<<41-1, 1<<41); got != Never {
		t.Errorf("an LCM past the range is %d, want Never", got)
	}
}
