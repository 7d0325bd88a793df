package workbook

import (
	"regexp"
	"strings"
	"sync"
)

// Formula is a cell's formula. One that several cells share is written for the first, and shifted for the others.
type Formula struct {
	Text    string
	Shift   Address
	Unsaved bool // the workbook did not hold its value
}

var summaryPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:ROUND\()?(?:(SUBTOTAL)\(\d+, ?|(SUM|AVERAGE|MEDIAN|MIN|MAX|COUNTA?)\()([$A-Z0-9:]+)\)(?:, ?\d+\))?$`)
})

// maySummarise spares most formulas the pattern.
func (f Formula) maySummarise() bool {
	return strings.HasPrefix(f.Text, "SUBTOTAL(") ||
		strings.Contains(f.Text, ":") && !strings.ContainsAny(f.Text, "!*+-/") && !strings.Contains(f.Text, "LOOKUP")
}

// IsTableTotal tells what Excel puts in the total row of a formatted table: SUBTOTAL(109,Orders[Hours]).
func (f Formula) IsTableTotal() bool {
	return strings.HasPrefix(f.Text, "SUBTOTAL(") && strings.HasSuffix(f.Text, "])") && strings.Count(f.Text, "[") == 1
}

// Summary takes apart a formula that sums up one area, such as SUM(B2:B9) or ROUND(AVERAGE(B2:B9),1).
func (f Formula) Summary() (function string, area Area, ok bool) {
	if !f.maySummarise() {
		return "", area, false
	}
	parts := summaryPattern().FindStringSubmatch(f.Text)
	if parts == nil {
		return "", area, false
	}
	area, ok = ParseArea(parts[3], f.Shift)
	return parts[1] + parts[2], area, ok
}
