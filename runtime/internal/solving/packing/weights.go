package packing

import "slices"

// weighting gives each form of each kind a weight such that items side by side never weigh more than the capacity. Weight
// times length then bounds the strip's length, as area does.
type weighting struct {
	weights  [][2]int64
	capacity int64
}

func (w weighting) total(kinds []kind) (total int64) {
	for k, kind := range kinds {
		total += w.least(k, kind.Item) * int64(len(kind.members))
	}
	return total
}

// least returns the weight times the length of a kind's lighter form.
func (w weighting) least(k int, item Item) int64 {
	least := w.weights[k][0] * int64(item.Length)
	if item.Other != (Size{}) {
		least = min(least, w.weights[k][1]*int64(item.Other.Length))
	}
	return least
}

func (w weighting) bound(kinds []kind) int {
	return int((w.total(kinds) + w.capacity - 1) / w.capacity)
}

func lowerBound(items []Item, width int) (bound int) {
	kinds := kindsOf(items)
	width = widen(kinds, width)
	for _, k := range kinds {
		bound = max(bound, k.least(Size.length))
	}
	for _, w := range weightings(kinds, width) {
		bound = max(bound, w.bound(kinds))
	}
	return bound
}

// weightings returns the widths themselves, the best rounding of them, and the best of all if it is affordable.
func weightings(kinds []kind, width int) []weighting {
	all := []weighting{rounded(kinds, width, 0)}
	best := all[0]
	for _, k := range kinds {
		w := rounded(kinds, width, min(k.Width, width-k.Width+1, (width+1)/2))
		if float64(w.total(kinds)) > float64(best.total(kinds)) {
			best = w
		}
	}
	if !slices.Equal(best.weights, all[0].weights) {
		all = append(all, best)
	}
	if width <= widestSums && len(kinds) <= mostExactItems {
		if w := barWeighting(kinds, width); w.capacity > 0 {
			all = append(all, w)
		}
	}
	return all
}

// rounded drops the items narrower than a threshold, and gives the whole width to those beside which only
// dropped ones fit. The threshold is at most half of the width, rounded up.
func rounded(kinds []kind, width, threshold int) weighting {
	w := weighting{weights: make([][2]int64, len(kinds)), capacity: int64(width)}
	for k, kind := range kinds {
		for f, form := range kind.forms() {
			switch {
			case form.Width > width-threshold:
				w.weights[k][f] = int64(width)
			case form.Width >= threshold:
				w.weights[k][f] = int64(form.Width)
			}
		}
	}
	return w
}
