package formula

import (
	"github.com/xuri/efp"

	"gdpl/runtime/internal/files/workbook"
)

// shows tells whether a formula gives a date or a duration. A spreadsheet lends such a format to a formula that is typed
// into a cell with none.
func (f frame) shows(tokens []efp.Token) workbook.Shows {
	dates, durations, sign, start := 0, false, 1, 0
	for at := 0; ; at = callEnd(tokens, at) {
		if at < len(tokens) && tokens[at].TType != efp.TokenTypeOperatorInfix {
			continue
		}
		if at < len(tokens) && tokens[at].TValue != "+" && tokens[at].TValue != "-" {
			if tokens[at].TSubType != efp.TokenSubTypeMath {
				return workbook.Quantity
			}
			continue
		}
		if term := f.termShows(tokens[start:at]); term == workbook.Date {
			dates += sign
		} else if term != workbook.Quantity {
			durations = true
		}
		if at == len(tokens) {
			break
		}
		if sign, start = 1, at+1; tokens[at].TValue == "-" {
			sign = -1
		}
	}
	switch {
	case dates == 1:
		return workbook.Date
	case dates == 0 && durations:
		return workbook.Elapsed
	}
	return workbook.Quantity
}

// termShows takes a product for a quantity, since B2*24 is how a duration is turned into hours.
func (f frame) termShows(tokens []efp.Token) workbook.Shows {
	if len(tokens) == 1 {
		if a, ok := f.area(tokens); ok {
			if cell := a.sheet.Cell(a.First); cell != nil {
				return cell.Format.Shows
			}
		}
		return workbook.Quantity
	}
	name, args, _ := callOf(tokens)
	switch name {
	case "DATE", "TODAY", "NOW", "DATEVALUE", "EDATE", "EOMONTH", "WORKDAY", "WORKDAY.INTL":
		return workbook.Date
	case "TIME", "TIMEVALUE":
		return workbook.Clock
	case "IF":
		args = args[min(1, len(args)):]
	case "MIN", "MAX", "SUM", "IFERROR":
	default:
		return workbook.Quantity
	}
	for _, arg := range args {
		if shows := f.shows(arg); shows != workbook.Quantity {
			return shows
		}
	}
	return workbook.Quantity
}
