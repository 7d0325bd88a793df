package latex

// pdflatex with the base fonts knows little of Unicode, so the output is all ASCII: accents become TeX's accents,
// Greek and common signs become mathematics, and the rest goes through the macros of the preamble.

import (
	"fmt"
	"strings"
	"sync"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

var spellings = sync.OnceValue(func() map[rune]string {
	table := map[rune]string{
		'\\': `{\ttfamily\char92}`, '{': `{\ttfamily\char123}`, '}': `{\ttfamily\char125}`, '"': `{\ttfamily\char34}`,
		'$': `{\upshape\ttfamily\char36}`, '^': `\^{}`, '~': `\~{}`, '`': `\` + "`{}", '\'': `'{}`, '-': `-{}`,
		'#': `\#`, '%': `\%`, '&': `\&`, '_': `\_`, '<': `\ensuremath{<}`, '>': `\ensuremath{>}`, '|': `\ensuremath{|}`,
		'–': `--{}`, '—': `---{}`, '‘': "{}`{}", '’': `'{}`, '“': "{}``{}", '”': `''{}`, '¡': "!`", '¿': "?`",
		'°': `\ensuremath{^\circ}`, '²': `\ensuremath{^2}`, '³': `\ensuremath{^3}`, '−': `\ensuremath{-}`,
		'€': `\standsfor{20AC}{\rlap{\kern-.05em\raise.2ex\hbox{=}}C}`, '£': `\ensuremath{\mathsterling}`,
	}
	add := func(format, chars, names string) {
		for i, name := range strings.Fields(names) {
			table[[]rune(chars)[i]] = fmt.Sprintf(format, name)
		}
	}
	add(`{\%s}`, "ßæÆœŒøØłŁı…", "ss ae AE oe OE o O l L i dots")
	add(`\ensuremath{\%s}`, "αβγδεζηθικλμνξπρςστυφχψωµ", "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda "+
		"mu nu xi pi rho varsigma sigma tau upsilon varphi chi psi omega mu")
	add(`\ensuremath{\%s}`, "ΓΔΘΛΞΠΣΥΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega")
	add(`%s`, "ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "A B E Z H I K M N O P T X o")
	add(`\ensuremath{\%s}`, "≤≥≠±×÷·→←∞∈≈∑∀", "le ge ne pm times div cdot to gets infty in approx Sigma forall")

	// The letters of the font wncyr10, by their slots.
	const letters = "АБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯЁІЄ" + "абвгдежзийклмнопрстуфхцчшщъыьэюяёіє"
	const slots = "ABVGDE\x11ZI\x12KLMNOPRSTUFHCQXW_Y^\x03\x10\x17\x13\x04\x05" + "abvgde\x19zi\x1aklmnoprstufhcqxw\x7fy~\x0b\x18\x1f\x1b\x0c\x0d"
	for i, letter := range []rune(letters) {
		table[letter] = fmt.Sprintf(`\cyrillic{%04X}{%d}`, letter, slots[i])
	}
	return table
})

// accent returns TeX's command for a combining mark.
func accent(mark rune) (command byte, ok bool) {
	const marks, commands = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327", "`'^~=u.\"rHvdc"
	at := strings.IndexRune(marks, mark)
	return commands[max(at, 0)/2], at >= 0 // each mark takes two bytes
}

// escape makes any text safe in text mode.
func escape(text string) string {
	const longestLine = 1000 // TeX reads a line into a buffer of fixed size
	var out strings.Builder
	line := 0
	for _, char := range text {
		spelled := escapeChar(char)
		if line += len(spelled); line > longestLine {
			spelled, line = spelled+"%\n{}", 0
		}
		out.WriteString(spelled)
	}
	return out.String()
}

func escapeChar(char rune) string {
	if spelled, ok := spellings()[char]; ok {
		return spelled
	}
	switch {
	case unicode.IsSpace(char) || unicode.IsControl(char):
		return " "
	case char < utf8.RuneSelf:
		return string(char)
	}
	if parts := []rune(norm.NFD.String(string(char))); len(parts) == 2 && parts[0] < utf8.RuneSelf && unicode.IsLetter(parts[0]) {
		if command, ok := accent(parts[1]); ok {
			base := string(parts[0])
			if (base == "i" || base == "j") && command != 'd' && command != 'c' {
				base = `\` + base // without its dot
			}
			return fmt.Sprintf(`\%c{%s}`, command, base)
		}
	}
	units := ""
	for _, unit := range utf16.AppendRune(nil, char) {
		units += fmt.Sprintf("%04X", unit)
	}
	return fmt.Sprintf(`\codepoint{%s}{%04X}`, units, char)
}

// name sets a name in mathematics.
func name(text string) string {
	if len(text) == 1 && unicode.IsLetter(rune(text[0])) {
		return text
	}
	return `\textit{` + escape(text) + `}`
}

// words sets a text in mathematics, in pieces that lines may break between.
func words(style, text string) string {
	const mostWords, longestWord = 400, 200 // a statement is one paragraph, which must fit TeX's memory
	var pieces []string
	for word := range strings.FieldsSeq(text) {
		if len(pieces) >= mostWords {
			return strings.Join(pieces, "\\ \\allowbreak\n") + `\ \ldots`
		}
		if chars := []rune(word); len(chars) > longestWord {
			word = string(chars[:longestWord]) + "…"
		}
		pieces = append(pieces, style+"{"+escape(word)+"}")
	}
	return strings.Join(pieces, "\\ \\allowbreak\n")
}
