package shape

import (
	"fmt"
	"slices"
)

// count describes some shapes by their sizes: "2 machines of 8 to 10 tasks".
func count(sizes []int, thing, parts string) []string {
	if len(sizes) == 0 {
		return nil
	}
	if len(sizes) > 1 {
		thing += "s"
	}
	size := fmt.Sprint(slices.Min(sizes))
	if slices.Max(sizes) > slices.Min(sizes) {
		size += fmt.Sprint(" to ", slices.Max(sizes))
	}
	return []string{fmt.Sprintf("%d %s of %s %s", len(sizes), thing, size, parts)}
}
