package tabular

// A row is left out as a total if its key says so, or is blank, and one of its numbers is indeed the sum or the average
// of the rows above or below it. A job may be called "Total", so the key alone is never enough.

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"gdpl/internal/calendar"
	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/match"
	"gdpl/runtime/internal/files/data/numeral"
)

// claim is how strongly the keys of a row say that it is no data.
type claim uint8

const (
	plain     claim = iota
	statistic       // "Max", which may be a name
	mentions        // "Line 1 Total"
	mentionsAverage
	blank
	total
	average
	proved
)

var summaryWords = func() map[string]claim {
	words := map[string]claim{}
	for word := range strings.FieldsSeq(`total totals grandtotal subtotal subtotals sum overall summe gesamt gesamtsumme zwischensumme ergebnis
		gesamtergebnis insgesamt totale totaal subtotaal suma summa somme soustotal totalgénéral razem итого всего σ 合计 合計 小计 小計 总计`) {
		words[word] = total
	}
	for word := range strings.FieldsSeq("average avg mean mittelwert durchschnitt moyenne promedio gemiddelde среднее ø 平均") {
		words[word] = average
	}
	for word := range strings.FieldsSeq("min max minimum maximum median count anzahl std stdev stddev") {
		words[word] = statistic
	}
	return words
}()

func claimOf(key label.Label) claim {
	if dataset.IsBlank(key) {
		return blank
	}
	// Most keys are codes such as A-17, and need no folding.
	if letters := strings.TrimFunc(key.Text, func(r rune) bool { return !unicode.IsLetter(r) }); len(letters) < 2 {
		return plain
	}
	words := strings.FieldsFunc(strings.ToLower(key.Text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if c := summaryWords[strings.Join(words, "")]; c != plain {
		return c
	}
	switch max(summaryWords[words[0]], summaryWords[words[len(words)-1]]) {
	case total:
		return mentions
	case average:
		return mentionsAverage
	}
	return plain
}

func (t *Table) claims() (claims []claim) {
	claims = make([]claim, len(t.rows))
	for row, at := range t.rows {
		for _, column := range t.columns[:t.keys] {
			claims[row] = max(claims[row], claimOf(column[row]))
		}
		if t.sheet != nil && slices.ContainsFunc(t.positions[t.keys:], func(position int) bool { return t.sheet.Sums(int(at), position) }) {
			claims[row] = proved
		}
	}
	return claims
}

func isOpen(c claim) bool { return c > statistic && c < proved }

func (t *Table) dropTotals() {
	claims := t.claims()
	if slices.ContainsFunc(claims, isOpen) {
		prove(claims, t.columns[t.keys:])
	}
	if slices.ContainsFunc(claims, isOpen) {
		t.proveByOtherColumns(claims)
	}
	// Statistics are known by their company, at the end of the table.
	end := len(claims)
	for end > 0 && claims[end-1] != plain {
		end--
	}
	if first := slices.Index(claims[end:], proved); first >= 0 {
		for row := end + first; row < len(claims); row++ {
			if claims[row] == statistic || claims[row] >= total {
				claims[row] = proved
			}
		}
	}
	t.leaveOut(claims)
}

// proveByOtherColumns looks at the columns that the model does not read.
func (t *Table) proveByOtherColumns(claims []claim) {
	positions := slices.DeleteFunc(match.Headed(t.Header.Texts), func(position int) bool { return slices.Contains(t.positions, position) })
	columns, picked := make([][]label.Label, len(positions)), make([]label.Label, len(positions))
	for row := 0; row < len(t.rows) && len(positions) > 0; row++ {
		if _, err := t.pick(int(t.rows[row]), positions, picked); err != nil {
			return
		}
		for i, cell := range picked {
			columns[i] = append(columns[i], cell)
			if t.sheet != nil && isOpen(claims[row]) && t.sheet.Sums(int(t.rows[row]), positions[i]) {
				claims[row] = proved
			}
		}
	}
	prove(claims, columns)
}

func (t *Table) leaveOut(claims []claim) {
	kept, dropped := 0, 0
	for _, c := range claims {
		if c == proved {
			dropped++
		}
	}
	for row, c := range claims {
		at, key := int(t.rows[row]), t.columns[0][row]
		switch {
		case c == proved && dropped > 1:
			t.warnOnce(at, t.positions[0], "this row and %d more hold totals or averages of other rows%s, and are left out", dropped-1, aside(key))
		case c == proved:
			t.warnOnce(at, t.positions[0], "this row holds the totals of other rows%s, and is left out", aside(key))
		case c >= total || c == mentions && dropped > 0:
			t.warnOnce(at, t.positions[0], "the row %q is read as data, since it holds the sum or the average of no column", key.String())
		}
		if c != proved {
			t.rows[kept] = t.rows[row]
			for _, column := range t.columns {
				column[kept] = column[row]
			}
			kept++
		}
	}
	t.truncate(kept)
}

func aside(key label.Label) string {
	if dataset.IsBlank(key) {
		return ""
	}
	return " (" + key.Quoted() + ")"
}

// prove checks the open claims against each column, under either decimal convention, downwards and upwards. At first
// all open rows are kept out of the sums; then those that merely mention a total count as data.
func prove(claims []claim, columns [][]label.Label) {
	numbers := make([]float64, len(claims))
	for _, column := range columns {
		for _, convention := range []numeral.Convention{numeral.DecimalPoint, numeral.DecimalComma} {
			if !slices.ContainsFunc(claims, isOpen) {
				return
			}
			for row, cell := range column {
				numbers[row] = numberOf(cell, convention)
			}
			for _, lastData := range []claim{statistic, statistic, mentionsAverage, mentionsAverage} {
				scan(claims, numbers, lastData)
				slices.Reverse(claims)
				slices.Reverse(numbers)
			}
		}
	}
}

func numberOf(cell label.Label, convention numeral.Convention) float64 {
	if cell.Kind == label.Number {
		return cell.Num
	}
	number := numeral.Read(cell.Text).Under(convention)
	if math.IsNaN(number) && cell.Text != "" && numeral.IsDigit(cell.Text[0]) {
		if minutes, ok := calendar.Minutes(cell.Text); ok {
			return minutes
		}
	}
	return number
}

// group is the numbers that a total may stand for.
type group struct {
	sum   float64
	count int
}

// scan keeps a group for each level of subtotals: the n-th total in a row closes the n-th level. The last is never closed.
func scan(claims []claim, numbers []float64, lastData claim) {
	var groups [5]group
	closed := 0
	for row, number := range numbers {
		if isOpen(claims[row]) && slices.ContainsFunc(groups[:], func(g group) bool { return g.gives(number, claims[row]) }) {
			claims[row] = proved
		}
		if claims[row] > lastData {
			closed = min(closed+1, len(groups)-1)
			continue
		}
		clear(groups[:closed])
		if closed = 0; !math.IsNaN(number) {
			for i := range groups {
				groups[i] = group{groups[i].sum + number, groups[i].count + 1}
			}
		}
	}
}

// gives tells whether a number is the group's sum, or for a row that says so, its average.
func (g group) gives(number float64, c claim) bool {
	const rounding = 1e-3 // cells that are shown rounded add up only roughly
	if g.sum == 0 || math.IsInf(g.sum, 0) {
		return false
	}
	if math.Abs(number-g.sum) <= rounding*math.Abs(g.sum) {
		return true
	}
	_, fraction, _ := strings.Cut(label.FormatNumber(number), ".")
	return (c == average || c == mentionsAverage && g.count > 1) && math.Abs(number-g.sum/float64(g.count)) <= 0.5001*math.Pow10(-len(fraction))
}

// sumsAcross tells whether the last of a matrix's columns is named a total, and is that of its first row.
func (h Header) sumsAcross(columns []int) bool {
	last := columns[len(columns)-1]
	claims, cells := make([]claim, len(columns)), make([]label.Label, len(columns))
	claims[len(claims)-1] = claimOf(TextCell(h.Texts[last]))
	for i := 0; i < len(columns) && h.below != nil; i++ {
		cells[i] = TextCell(textAt(h.below[0], columns[i]))
	}
	prove(claims, [][]label.Label{cells})
	return claims[len(claims)-1] == proved
}
