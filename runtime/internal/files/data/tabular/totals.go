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
	all             // "All jobs"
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
	for word := range strings.FieldsSeq("all alle tous todos tutti") {
		words[word] = all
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
	case all:
		return all
	case total:
		return mentions
	case average:
		return mentionsAverage
	}
	return plain
}

func (t *Table) claims() []claim {
	claims, headed := make([]claim, len(t.rows)), match.Headed(t.Header.Texts)
	for row, at := range t.rows {
		for k, column := range t.columns[:t.keys] {
			if c := claimOf(column[row]); c != blank || k == t.keys-1 { // a step below a blank job is no total
				claims[row] = max(claims[row], c)
			}
		}
		if claims[row] == blank {
			claims[row] = max(blank, t.claimBeside(int(at), headed))
		}
		if t.sheet != nil && t.isSummedByFormulas(row) {
			claims[row] = proved
		}
	}
	return claims
}

// isSummedByFormulas tells a row with a sum of its column, or with nothing but statistics of theirs.
func (t *Table) isSummedByFormulas(row int) bool {
	at, statistics, others := int(t.rows[row]), 0, 0
	for c := t.keys; c < len(t.columns); c++ {
		switch {
		case t.sheet.Sums(at, t.positions[c]):
			return true
		case t.sheet.Summarises(at, t.positions[c], int(t.rows[0])):
			statistics++
		case !dataset.IsBlank(t.columns[c][row]):
			others++
		}
	}
	return statistics > 0 && others == 0
}

// claimBeside reads the first text of a row that has no key, since "Total" often stands in another column.
func (t *Table) claimBeside(at int, headed []int) claim {
	cells := make([]label.Label, len(headed))
	if _, err := t.pick(at, headed, cells); err != nil {
		return plain
	}
	for _, cell := range cells {
		if c := claimOf(cell); c == total || c == mentions {
			return total
		} else if c == average || c == mentionsAverage {
			return average
		}
	}
	return plain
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
	t.proveStatistics(claims)
	t.warnOfRowsBelow(claims)
	t.leaveOut(claims)
}

// proveStatistics knows the rows that end a table by their numbers, or by the total that they follow.
func (t *Table) proveStatistics(claims []claim) {
	end := len(claims)
	for end > 0 && claims[end-1] != plain {
		end--
	}
	if end == 0 {
		return
	}
	for row, follows := end, false; row < len(claims); row++ {
		key := t.columns[0][row]
		switch {
		case follows && (claims[row] == statistic || claims[row] >= total):
			claims[row] = proved
		case claims[row] != statistic || slices.Contains(claims[row:], proved) || !t.isStatistic(row, claims[:end]):
		case !slices.Contains(claims[row+1:], statistic) && len(key.Text) == len("Max"):
			t.file.Warn(t.Locate(row, 0).Errorf("the row %q is read as data, though it may be a statistic of the others", key.Text))
		default:
			claims[row] = proved
		}
		follows = follows || claims[row] == proved
	}
}

// isStatistic tells whether a row has the least, the greatest, the median or the count of the data in some column.
func (t *Table) isStatistic(row int, above []claim) bool {
	for _, column := range t.columns[t.keys:] {
		var numbers []float64
		for i, c := range above {
			if number := numberOf(column[i], t.Habit.comma); c != proved && !math.IsNaN(number) {
				numbers = append(numbers, number)
			}
		}
		slices.Sort(numbers)
		if n := len(numbers); n > 1 &&
			slices.Contains([]float64{numbers[0], numbers[n-1], (numbers[n/2] + numbers[(n-1)/2]) / 2, float64(n)}, numberOf(column[row], t.Habit.comma)) {
			return true
		}
	}
	return false
}

// warnOfRowsBelow points out rows such as "Capacity" that follow the last total, where totals stand below their rows.
func (t *Table) warnOfRowsBelow(claims []claim) {
	row := len(claims)
	for row > 0 && claims[row-1] != proved {
		row--
	}
	if 0 < row && row < len(claims) && claims[0] != proved {
		t.file.Warn(t.Locate(row, 0).Errorf("the rows from here on stand below the totals, and are read as data"))
	}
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
	sum      float64
	count    int
	decimals int // the most that one has, up to 3
}

func (g group) with(number float64) group {
	for scaled := number * math.Pow10(g.decimals); g.decimals < 3 && math.Abs(scaled-math.Round(scaled)) > 1e-6; scaled *= 10 {
		g.decimals++
	}
	return group{g.sum + number, g.count + 1, g.decimals}
}

// scan keeps a group for each level of subtotals: the n-th total in a row closes the n-th level. The last is never closed.
func scan(claims []claim, numbers []float64, lastData claim) {
	var groups [5]group
	closed, hasTotals := 0, slices.Contains(claims, proved)
	for row, number := range numbers {
		// A row may well equal the one above it. That makes it a total only if it says so, or the table has others.
		fits := func(g group) bool {
			return (g.count > 1 || hasTotals || claims[row] != blank && claims[row] != all) && g.gives(number, claims[row])
		}
		if isOpen(claims[row]) && slices.ContainsFunc(groups[:], fits) {
			claims[row], hasTotals = proved, true
		}
		if claims[row] > lastData {
			closed = min(closed+1, len(groups)-1)
			continue
		}
		clear(groups[:closed])
		if closed = 0; !math.IsNaN(number) {
			for i := range groups {
				groups[i] = groups[i].with(number)
			}
		}
	}
}

// gives tells whether a number is the group's sum, or for a row that says so, its average.
func (g group) gives(number float64, c claim) bool {
	slack := 1e-3 * math.Abs(g.sum) // cells that are shown rounded add up only roughly
	if c == total && g.decimals > 0 {
		slack = max(slack, 0.5*math.Pow10(-g.decimals)*float64(g.count+1))
	}
	if g.sum == 0 || math.IsInf(g.sum, 0) {
		return false
	}
	if math.Abs(number-g.sum) <= slack {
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
