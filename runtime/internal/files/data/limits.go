package data

import (
	"bytes"
	"io"
	"os"

	"gdpl/runtime/internal/files/data/input"
)

// A file that is too long to be of use is refused after one pass through a small buffer, before it takes any memory.
const (
	mostRows   = 10_000_000 // the members that a set may have
	mostValues = 25_000_000
)

// measure is what a format is limited in.
type measure struct {
	noun  string
	most  float64
	marks string // the bytes that end one
}

var (
	rows   = measure{"rows", mostRows, "\n\r"}
	values = measure{"values", mostValues, ","}
	words  = measure{"words", mostValues, " \t\n\r,"}
)

func readFile(file *input.File) ([]byte, error) {
	in, err := os.Open(file.Name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }()
	var content bytes.Buffer
	tooLarge := file.Errorf("a data file may hold %d MB at most", input.MaxSize>>20)
	if info, err := in.Stat(); err == nil && info.Mode().IsRegular() {
		if info.Size() > input.MaxSize {
			return nil, tooLarge
		}
		if err := checkLength(file, io.NewSectionReader(in, 0, info.Size())); err != nil {
			return nil, err
		}
		content.Grow(int(info.Size()) + bytes.MinRead)
	}
	if _, err = content.ReadFrom(io.LimitReader(in, input.MaxSize+1)); content.Len() > input.MaxSize {
		return nil, tooLarge
	}
	return content.Bytes(), err
}

func checkLength(file *input.File, in *io.SectionReader) error {
	buffer := make([]byte, min(in.Size(), 1<<16))
	n, _ := in.ReadAt(buffer, 0)
	format, _ := formatOf(file, buffer[:n])
	m := format.measure
	most := int64(min(m.most*file.Options.Limits, input.MaxSize))
	if m.noun == "" || in.Size() < 2*most {
		return nil
	}
	var ends [256]bool
	for _, mark := range []byte(m.marks) {
		ends[mark] = true
	}
	count, within := int64(0), false
	for err := error(nil); err == nil && count <= most+headerRoom; {
		n, err = in.Read(buffer)
		for _, b := range buffer[:n] {
			if within && ends[b] {
				count++
			}
			within = !ends[b] && (within || b != 0) // UTF-16 has zeros between its marks
		}
	}
	if count > most+headerRoom {
		return file.Errorf("this file has more than %d %s", most, m.noun).
			Hint("to allow more, give --limits 2 or higher, or write after the file's name: %s", file.With("limits=2"))
	}
	return nil
}

// headerRoom keeps titles and headings out of the count.
const headerRoom = 200
