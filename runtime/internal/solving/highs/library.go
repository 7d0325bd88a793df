// Package highs finds, installs and runs the HiGHS solver, through its C API and without cgo.
package highs

import (
	"fmt"
	"slices"

	"github.com/ebitengine/purego"

	"gdpl/runtime/internal/solving/native"
)

// Version is the release of HiGHS that is installed when none is found, and that everything is tested with.
const Version = "1.15.1"

// oldest is the first release that is accepted. 1.14 gives wrong optima, and earlier ones lack parts of the API.
var oldest = []int32{1, 15, 0}

// instance points to a C++ Highs object.
type instance uintptr

// library is the part of the C API that is used, for a build whose HighsInt has 32 bits.
type library struct {
	info     Info
	callback uintptr

	major, minor, patch func() int32
	intSize             func(instance) int32
	create              func() instance
	destroy             func(instance)
	resetScheduler      func(blocking int32)

	setOption func(h instance, name, value string) int32
	passLP    func(h instance, cols, rows, entries, format, sense int32, offset float64,
		cost, colLower, colUpper, rowLower, rowUpper []float64, start, index []int32, value []float64) int32
	setIntegrality func(h instance, from, to int32, kinds []int32) int32
	setBounds      func(h instance, col int32, lower, upper float64) int32
	setCosts       func(h instance, from, to int32, costs []float64) int32
	setOffset      func(h instance, offset float64) int32
	setSolution    func(h instance, cols, rows, colDuals, rowDuals []float64) int32
	setCallback    func(h instance, callback, data uintptr) int32
	startCallback  func(h instance, kind int32) int32

	run         func(instance) int32
	modelStatus func(instance) int32
	solution    func(h instance, cols, colDuals, rows, rowDuals []float64) int32
	intInfo     func(h instance, name string, value *int32) int32
	longInfo    func(h instance, name string, value *int64) int32
	floatInfo   func(h instance, name string, value *float64) int32
}

// open loads the library at a path, and refuses one that cannot be relied on.
func open(path string) (*library, error) {
	shared, err := native.Open(path)
	if err != nil {
		return nil, err
	}
	l := &library{}
	err = shared.Bind(map[string]any{
		"Highs_versionMajor": &l.major, "Highs_versionMinor": &l.minor, "Highs_versionPatch": &l.patch,
	})
	if err != nil {
		return nil, fmt.Errorf("%s is not a HiGHS library: %w", path, err)
	}
	version := []int32{l.major(), l.minor(), l.patch()}
	l.info = Info{Path: path, Version: fmt.Sprintf("%d.%d.%d", version[0], version[1], version[2])}
	if slices.Compare(version, oldest) < 0 {
		return nil, fmt.Errorf("%s is HiGHS %s, %w: %s is needed", path, l.info.Version, native.ErrUnsuitable, Version)
	}
	if err := l.bindAll(shared); err != nil {
		return nil, fmt.Errorf("%s is not a whole HiGHS library: %w", path, err)
	}
	// The function reads nothing through its argument.
	if size := l.intSize(0); size != 4 {
		return nil, fmt.Errorf("%s is built with %d-bit integers; a 32-bit build is needed", path, 8*size)
	}
	l.callback = purego.NewCallback(dispatch)
	return l, nil
}

func (l *library) bindAll(shared native.Shared) error {
	return shared.Bind(map[string]any{
		"Highs_getSizeofHighsInt":            &l.intSize,
		"Highs_create":                       &l.create,
		"Highs_destroy":                      &l.destroy,
		"Highs_resetGlobalScheduler":         &l.resetScheduler,
		"Highs_setStringOptionValue":         &l.setOption,
		"Highs_passLp":                       &l.passLP,
		"Highs_changeColsIntegralityByRange": &l.setIntegrality,
		"Highs_changeColBounds":              &l.setBounds,
		"Highs_changeColsCostByRange":        &l.setCosts,
		"Highs_changeObjectiveOffset":        &l.setOffset,
		"Highs_setSolution":                  &l.setSolution,
		"Highs_setCallback":                  &l.setCallback,
		"Highs_startCallback":                &l.startCallback,
		"Highs_run":                          &l.run,
		"Highs_getModelStatus":               &l.modelStatus,
		"Highs_getSolution":                  &l.solution,
		"Highs_getIntInfoValue":              &l.intInfo,
		"Highs_getInt64InfoValue":            &l.longInfo,
		"Highs_getDoubleInfoValue":           &l.floatInfo,
	})
}
