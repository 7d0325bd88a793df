package study

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// format is the version of the records. Keys may be added within a version, but none changes its meaning.
const format = 1

// failed is the status of a run that gave no result. The other statuses are those of `gdpl run`.
const failed = "error"

// record is one line of a record file. A value that the run did not find is null.
type record struct {
	Format int `json:"format"`
	Run
	outcome
	LPBound      *float64 `json:"lp_bound"`
	Seconds      float64  `json:"seconds"` // of the whole process
	SolveSeconds float64  `json:"solve_seconds"`
	Threads      int      `json:"threads"`
	Version      string   `json:"version"`
	Message      string   `json:"message,omitempty"`
}

// outcome is the part of a record that `gdpl run --json` gives under the same keys.
type outcome struct {
	Status    string         `json:"status"`
	Objective *float64       `json:"objective"`
	Bound     *float64       `json:"bound"`
	Gap       *float64       `json:"gap"`
	ProvedBy  string         `json:"proved_by,omitempty"`
	Nodes     int64          `json:"nodes"`
	MILP      map[string]int `json:"milp"`
}

// solved tells whether the run ended with a proof.
func (o outcome) solved() bool {
	return o.Status == "optimal" || o.Status == "infeasible" || o.Status == "unbounded"
}

// archive holds the records of a folder by the keys of their runs.
type archive map[Run]record

// done tells whether a run need not be made again. One that failed gets another try.
func (a archive) done(run Run) bool {
	r, ok := a[run.key()]
	return ok && r.Status != failed
}

// of returns the records that there are for a plan, in its order and under its paths.
func (a archive) of(plan []Run) []record {
	var records []record
	for _, run := range plan {
		if r, ok := a[run.key()]; ok {
			r.Run = run
			records = append(records, r)
		}
	}
	return records
}

// readFolder merges every record file in a folder.
func readFolder(folder string, notes io.Writer) (archive, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	records := archive{}
	for _, entry := range entries {
		if !entry.IsDir() && filepath.Ext(entry.Name()) == ".jsonl" {
			if err := records.read(filepath.Join(folder, entry.Name()), notes); err != nil {
				return nil, err
			}
		}
	}
	return records, nil
}

func (a archive) read(path string, notes io.Writer) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	number := 0
	for line := range bytes.Lines(content) {
		number++
		var r record
		err := json.Unmarshal(line, &r)
		switch {
		case r.Format > format:
			return fmt.Errorf("%s:%d: this record has format %d, and needs a newer gdpl", path, number, r.Format)
		case err == nil && r.Format == format && r.Status != "":
			if !a.done(r.Run) {
				a[r.key()] = r
			}
		case len(bytes.TrimSpace(line)) > 0 && bytes.HasSuffix(line, []byte("\n")):
			// A line with no end is one that a kill tore, or that another shard is writing just now.
			fmt.Fprintf(notes, "%s:%d: warning: this line is not a record, and is skipped\n", path, number)
		}
	}
	return nil
}

// openJournal opens a record file for appending, and repairs an end that a kill has torn.
func openJournal(path string) (*os.File, error) {
	content, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	whole := bytes.LastIndexByte(content, '\n') + 1
	tail := content[whole:]
	onlyLacksNewline := json.Valid(tail)
	if len(tail) > 0 && !onlyLacksNewline {
		if err := os.Truncate(path, int64(whole)); err != nil {
			return nil, err
		}
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err == nil && onlyLacksNewline {
		if _, err := file.WriteString("\n"); err != nil {
			return nil, errors.Join(err, file.Close())
		}
	}
	return file, err
}

// appendRecord writes a record in one piece, and waits until it is on the disk.
func appendRecord(journal *os.File, r record) error {
	if err := json.NewEncoder(journal).Encode(r); err != nil {
		return err
	}
	return journal.Sync()
}
