package input

// A text that is neither UTF-8 nor UTF-16 is in a code page, and does not say which. We take, in this order: the one
// that the user names; one under which the model's own non-ASCII names appear in the file; and Windows-1252, with a
// warning, if the bytes look like accents in Latin words. Anything else is refused, showing how each code page reads.

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"

	"gdpl/ast"
	"gdpl/internal/dataset"
	"gdpl/internal/textfile"
	"gdpl/runtime/internal/files/data/match"
)

var codePages = []string{
	"windows-1252", "windows-1250", "windows-1251", "windows-1253", "windows-1255", "windows-1256",
	"shift_jis", "gbk", "big5", "euc-kr",
}

// longestAccentRun is the most non-ASCII bytes in a row in Latin text ("Größe", "ação"). Other scripts fill whole words.
const longestAccentRun = 3

// Decode reads the file as a text, which is not empty.
func (r *File) Decode(content []byte) (*Document, error) {
	content, err := r.unicode(content)
	if err != nil {
		return nil, err
	}
	source, err := textfile.Decode(r.Name, content)
	if err != nil {
		return nil, err
	}
	if text := unfenced(source.Text); len(text) != len(source.Text) {
		source = ast.NewSource(r.Name, text)
	}
	if strings.TrimSpace(source.Text) == "" {
		return nil, r.Errorf("the file is empty")
	}
	return &Document{Text: source.Text, source: source}, nil
}

// unicode converts a text to UTF-8, unless textfile can read it or will refuse it as no text at all.
func (r *File) unicode(content []byte) ([]byte, error) {
	start := string(content[:min(len(content), 4)])
	switch {
	case strings.HasPrefix(start, "\xff\xfe") || strings.HasPrefix(start, "\xfe\xff"):
		return content, nil
	case r.Options.encoding != nil:
		return r.Options.encoding.NewDecoder().Bytes(bytes.TrimPrefix(content, []byte("\ufeff")))
	case len(start) == 4 && start[0] != 0 && start[1] == 0 && start[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder().Bytes(content)
	case len(start) == 4 && start[1] != 0 && start[0] == 0 && start[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder().Bytes(content)
	case utf8.Valid(content) && bytes.IndexByte(content, 0) >= 0: // the padding of a fixed-width export
		return bytes.ReplaceAll(content, []byte{0}, []byte{' '}), nil
	case utf8.Valid(content) || bytes.IndexByte(content, 0) >= 0:
		return content, nil
	}
	if text := r.decodeByNames(content); text != nil {
		return text, nil
	}
	return r.decodeLatin(content)
}

func decodeAs(page string, content []byte) []byte {
	encoding, _ := htmlindex.Get(page)
	text, _ := encoding.NewDecoder().Bytes(content)
	return text
}

// decodeByNames returns the text, if the code pages that make a non-ASCII name of the model appear all agree on it.
func (r *File) decodeByNames(content []byte) []byte {
	names := r.Schema.Names()
	for _, table := range r.Schema.Tables() {
		names = append(names, table.Headings()...)
	}
	var found []byte
	for _, page := range codePages {
		start := match.Fold(string(decodeAs(page, content[:min(len(content), 1<<14)])))
		for _, name := range names {
			if len(name) == utf8.RuneCountInString(name) || !strings.Contains(start, match.Fold(name)) {
				continue
			}
			text := decodeAs(page, content)
			if found != nil && !bytes.Equal(found, text) {
				return nil
			}
			found = text
			break
		}
	}
	return found
}

// decodeLatin reads Windows-1252, or UTF-8 with a few such bytes pasted in.
func (r *File) decodeLatin(content []byte) ([]byte, error) {
	mended, first, mostlyUTF8 := mendStrays(content)
	if !mostlyUTF8 {
		mended = decodeAs(codePages[0], content)
	}
	place := dataset.Place{Name: bytePlace(r.Name, content, first)}
	foreign := foreignRun(content)
	if mostlyUTF8 || foreign < 0 {
		word := wordAt(content, first)
		if word, _, _ = mendStrays(word); !mostlyUTF8 {
			word = decodeAs(codePages[0], wordAt(content, first))
		}
		r.Warn(place.Errorf("the file is not UTF-8; read as Windows-1252, it says %q", word).
			Hint("if that is wrong, save it as UTF-8, or name its code page, as in %s", r.With("encoding=windows-1250")))
		return mended, nil
	}
	place.Name = bytePlace(r.Name, content, foreign)
	d := place.Errorf("the file is not UTF-8, and does not say which encoding it is in").
		Hint("save it as UTF-8, or name the code page that reads right:")
	for _, page := range codePages {
		if word := decodeAs(page, wordAt(content, foreign)); !bytes.ContainsRune(word, utf8.RuneError) {
			d.Hint("  %s reads %q", r.With("encoding="+page), word)
		}
	}
	return nil, d
}

// mendStrays reads each byte that is not UTF-8 as Windows-1252, and tells where the first one is.
func mendStrays(content []byte) (text []byte, first int, mostlyUTF8 bool) {
	strays, valid := 0, 0
	for at := 0; at < len(content); {
		char, size := utf8.DecodeRune(content[at:])
		if char == utf8.RuneError && size == 1 {
			if strays++; strays == 1 {
				first = at
			}
			char = charmap.Windows1252.DecodeByte(content[at])
		} else if size > 1 {
			valid++
		}
		text = utf8.AppendRune(text, char)
		at += size
	}
	// Two-byte code pages form valid UTF-8 by chance, but seldom more often than not.
	return text, first, valid > strays
}

// foreignRun returns the offset of the first run of bytes that Latin text would not have, or -1.
func foreignRun(content []byte) int {
	run := 0
	for at, b := range content {
		if run++; b < utf8.RuneSelf {
			run = 0
		} else if run > longestAccentRun || charmap.Windows1252.DecodeByte(b) == utf8.RuneError {
			return at - run + 1
		}
	}
	return -1
}

func wordAt(content []byte, at int) []byte {
	const breaks, longest = ",;\t\r\n\"", 40
	start := max(bytes.LastIndexAny(content[:at], breaks)+1, at-longest)
	word := content[start:min(len(content), at+longest)]
	if end := bytes.IndexAny(word, breaks); end >= 0 {
		word = word[:end]
	}
	return word
}

func bytePlace(name string, content []byte, at int) string {
	before := string(decodeAs(codePages[0], content[:at]))
	return ast.Span{Source: ast.NewSource(name, before), Start: len(before)}.Location()
}

// unfenced blanks the Markdown code fence around a text that was copied from a page.
func unfenced(text string) string {
	body := strings.TrimRight(text, " \n")
	opening := strings.IndexByte(body, '\n')
	if !strings.HasPrefix(body, "```") || !strings.HasSuffix(body, "\n```") {
		return text
	}
	return body[opening : len(body)-len("```")]
}
